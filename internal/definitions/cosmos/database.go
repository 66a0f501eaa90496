package cosmos

import (
	"cmp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// systemTarget is the one target whose files define the packets of others, by the name on each packet's first line.
const systemTarget = "SYSTEM"

// packetName is unique among packets of telemetry. Both parts are in upper case.
type packetName struct{ target, name string }

// database is the packets that have been read so far.
type database struct {
	dictionary.Reading

	packets []*packet // in order of definition; one that replaces another has its place
	byName  map[packetName]*packet
	defined int // how many definitions have been met
}

// readBlock obeys a block in a file of some target, or of "" if the file is in no target's folder.
func (d *database) readBlock(b block, target string) {
	switch {
	case b.kind != telemetryBlock:
		d.passOver(b)
	case b.selects():
		d.selected(b.head, target).readBody(b.body)
	default:
		d.define(b.head, target).readBody(b.body)
	}
}

// passOver skips a block that is not of telemetry. It reports the first line that may have been meant for
// telemetry, as its packet would otherwise be missing in silence.
func (d *database) passOver(b block) {
	for _, s := range b.body {
		var f *fault
		switch kind := keywordKinds[s.keyword]; {
		case kind == unknownKeyword:
			f = s.notAKeyword()
		case kind == definesItem, kind != anywhere && b.kind == outsidePackets:
			f = faultf(s.place, causeKeyword,
				"%s is in no packet of telemetry: put a TELEMETRY line above it", s.keyword)
		default:
			continue
		}
		f.costs(d.Reading, dictionary.OmittedOther, "whatever this line defines")
		return
	}
}

// nameOf returns the packet that a block's head names, or as much of its name as is there.
func nameOf(head *statement, target string) packetName {
	var written [2]string
	for i := range min(len(written), len(head.arguments)) {
		written[i] = head.arguments[i].upper()
	}
	head.doWithout(0)
	if target == "" || target == systemTarget {
		target = written[0]
	}
	return packetName{target: strings.ReplaceAll(target, unknownText, "?"), name: cmp.Or(written[1], unknownText)}
}

// isKnown reports whether the packet's own name is there, and needs no Ruby.
func (n packetName) isKnown() bool { return !strings.Contains(n.name, unknownText) }

func (d *database) define(head statement, target string) *packet {
	d.defined++
	p := &packet{packetName: nameOf(&head, target), place: head.place, serial: d.defined, byName: map[string]*item{}}
	p.readHead(&head)
	if !p.isKnown() {
		p.name = strings.ReplaceAll(p.name, unknownText, "?")
		d.packets = append(d.packets, p)
		return p
	}
	earlier := d.byName[p.packetName]
	if earlier == nil {
		d.byName[p.packetName] = p
		d.packets = append(d.packets, p)
		return p
	}
	d.Notices.Addf(p.place, "%s replaces the packet of that name at %v, as in COSMOS", p.name, earlier.place)
	*earlier = *p
	return earlier
}

// selected returns the packet that a SELECT_TELEMETRY names, or else one that is in no database.
func (d *database) selected(head statement, target string) *packet {
	p := d.byName[nameOf(&head, target)]
	f := head.check("TARGET PACKET")
	if p != nil {
		p.fail(f)
		return p
	}
	if f == nil {
		f = head.mistake("no packet %s is defined before this line: correct the name, or the order of the files",
			head.arguments[1].text)
	}
	f.costs(d.Reading, dictionary.OmittedOther, "what this SELECT_TELEMETRY changes")
	return &packet{byName: map[string]*item{}}
}
