package paramtable

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// VersionText returns a version in the fewest digits that give it back.
func VersionText(summary *pb.TableSummary) string {
	return string(datatype.AppendFloat(nil, float64(summary.GetVersion()), 32))
}

// CRCText returns the CRC in a header, and says so if the content disagrees.
func CRCText(summary *pb.TableSummary) string {
	if summary.GetCrcValid() {
		return fmt.Sprintf("%04X", summary.GetCrc())
	}
	return fmt.Sprintf("%04X (INVALID: the content gives %04X)", summary.GetCrc(), summary.GetComputedCrc())
}

// Describe returns a table's header in words.
func Describe(summary *pb.TableSummary) string {
	return fmt.Sprintf("version %s, CRC %s, %d bytes", VersionText(summary), CRCText(summary), summary.GetBytes())
}

// Show returns a table as the values that Build reads. With no layout, the body is shown in hex.
func (l *Layout) Show(table []byte) (string, error) {
	var text strings.Builder
	summary := Summarize(table)
	fmt.Fprintf(&text, "# %s\n", Describe(summary))
	if l == nil {
		for line := range slices.Chunk(table[packed.TableHeaderSize:], 16) {
			fmt.Fprintf(&text, "# % x\n", line)
		}
		return text.String() + "# Give --layout to see the fields.\n", nil
	}
	body, err := l.body(table)
	if err != nil {
		return "", err
	}
	if !l.ownsVersionKey() {
		fmt.Fprintf(&text, "%s: %s\n", versionKey, VersionText(summary))
	}
	for i := range l.Type.Fields {
		f := &l.Type.Fields[i]
		fmt.Fprintf(&text, "%s: %s", shownName(f.Name), valueText(f, body))
		if _, invalid := (&datatype.Type{Fields: l.Type.Fields[i : i+1]}).Check(body); invalid {
			text.WriteString(" # INVALID: it should be " + f.Accepts())
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}

func valueText(f *datatype.Field, body []byte) string {
	if f.Count == 0 {
		return elementText(f, body, 0)
	}
	elements := make([]string, f.Count)
	for i := range elements {
		elements[i] = elementText(f, body, i)
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

func elementText(f *datatype.Field, body []byte, i int) string {
	switch f.Kind {
	case datatype.Bytes:
		return strconv.Quote(hex.EncodeToString(f.Content(body, i)))
	case datatype.Text:
		text := bytes.TrimRight(f.Content(body, i), "\x00")
		if bytes.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) && f.Count == 0 {
			return valueText(f.Octets(), body) // As text it might not come back byte for byte.
		}
		return strconv.Quote(string(text))
	default:
		text := f.Format(f.Read(body, i))
		if strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`:#,[]{}&*!|>'"%@`+"`", r) }) {
			return strconv.Quote(text)
		}
		return text
	}
}

// Diff lists what differs between two tables: by field, or with no layout by byte.
func (l *Layout) Diff(from, to []byte) (lines []string, err error) {
	a, b := Summarize(from), Summarize(to)
	differ := func(name, before, after string) {
		if before != after {
			lines = append(lines, fmt.Sprintf("%s: %s -> %s", name, before, after))
		}
	}
	differ("version", VersionText(a), VersionText(b))
	differ("CRC", CRCText(a), CRCText(b))
	if l == nil {
		differ("length", strconv.Itoa(len(from)), strconv.Itoa(len(to)))
		const run = 16
		for at, end := packed.TableHeaderSize, min(len(from), len(to)); at < end; at++ {
			start := at
			for at < end && at < start+run && from[at] != to[at] {
				at++
			}
			if differ(fmt.Sprintf("at byte %d", start), hex.EncodeToString(from[start:at]), hex.EncodeToString(to[start:at])); at > start {
				at--
			}
		}
		return lines, nil
	}
	if from, err = l.body(from); err == nil {
		to, err = l.body(to)
	}
	for i := 0; err == nil && i < len(l.Type.Fields); i++ {
		f := &l.Type.Fields[i]
		for element := range f.Elements() {
			differ(shownName(f.ElementName(element)), elementText(f, from, element), elementText(f, to, element))
		}
	}
	return lines, err
}
