package paramtable

import (
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Diff lists what differs between two tables: by field, or with no layout by byte.
func (l *Layout) Diff(from, to []byte) (lines []string, err error) {
	var d differences
	before, after := Summarize(from), Summarize(to)
	d.compare("version", VersionText(before), VersionText(after))
	d.compare("CRC", CRCText(before), CRCText(after))
	if l == nil {
		d.compareBytes(from, to)
	} else {
		err = d.compareFields(l, from, to)
	}
	return d.lines, err
}

// differences collects the lines of a Diff.
type differences struct{ lines []string }

func (d *differences) compare(name, before, after string) {
	if before != after {
		d.lines = append(d.lines, fmt.Sprintf("%s: %s -> %s", name, before, after))
	}
}

// compareBytes gives a line to each run of bytes that differ, as far as the shorter table goes.
func (d *differences) compareBytes(from, to []byte) {
	d.compare("length", strconv.Itoa(len(from)), strconv.Itoa(len(to)))
	end := min(len(from), len(to))
	for at := packed.TableHeaderSize; at < end; {
		if from[at] == to[at] {
			at++
			continue
		}
		start := at
		for at < min(end, start+bytesPerLine) && from[at] != to[at] {
			at++
		}
		name := fmt.Sprintf("at byte %d", start)
		d.compare(name, hex.EncodeToString(from[start:at]), hex.EncodeToString(to[start:at]))
	}
}

func (d *differences) compareFields(l *Layout, from, to []byte) error {
	before, err := l.body(from)
	if err != nil {
		return err
	}
	after, err := l.body(to)
	if err != nil {
		return err
	}
	for i := range l.Type.Fields {
		f := &l.Type.Fields[i]
		for element := range f.Elements() {
			name := shownName(f.ElementName(element))
			d.compare(name, elementText(f, before, element), elementText(f, after, element))
		}
	}
	return nil
}
