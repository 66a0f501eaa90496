package cosmos

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// rootBuilder makes the container that chooses among all packets. Its entries are the fields that ID items have,
// hidden, and each packet is a child that lists all its own items.
type rootBuilder struct {
	*database
	container *dictionary.Container
	idFields  map[idField]*dictionary.Parameter
	nameUses  map[string]int // how many packets have each name
}

// root returns the root of all packets, and reports what is left out of them.
func (d *database) root(path string) *dictionary.Root {
	wholeFile := textfile.Place{File: path}
	b := &rootBuilder{
		database:  d,
		container: &dictionary.Container{Name: "COSMOS", Place: wholeFile, Abstract: true, Ordered: true},
		idFields:  map[idField]*dictionary.Parameter{},
		nameUses:  map[string]int{},
	}
	var candidates []*candidate
	for _, p := range d.packets {
		b.nameUses[p.name]++
		if !p.virtual {
			items := inPacketOrder(p.presentItems())
			candidates = append(candidates, &candidate{packet: p, items: items, ids: p.readIDs(items)})
		}
	}
	for _, c := range deferUnsure(acrossTargets(candidates)) {
		b.container.Children = append(b.container.Children, b.containerOf(c))
	}
	for _, p := range d.packets {
		b.reportFaults(p)
	}
	return &dictionary.Root{Container: b.container, Time: d.Time, LeaveOut: d.LeaveOut}
}

// acrossTargets puts the candidates of all targets in order. One that takes anything goes last, so that it does not
// take the packets of other targets.
func acrossTargets(candidates []*candidate) (order []*candidate) {
	var targets []string
	byTarget := map[string][]*candidate{}
	for _, c := range candidates {
		if byTarget[c.target] == nil {
			targets = append(targets, c.target)
		}
		byTarget[c.target] = append(byTarget[c.target], c)
	}
	var last []*candidate
	for _, target := range targets {
		for _, c := range inOrderOfTrial(byTarget[target]) {
			switch {
			case !c.takesAnything():
				order = append(order, c)
			case last == nil:
				last = append(last, c)
			default:
				c.fail(shadowedBy(last[0], c))
			}
		}
	}
	return slices.Concat(order, last)
}

// nameOf returns a packet's own name if that is unique, and otherwise TARGET/NAME.
func (b *rootBuilder) nameOf(p *packet) string {
	if b.nameUses[p.name] > 1 {
		return p.target + "/" + p.name
	}
	return p.name
}

func (b *rootBuilder) containerOf(c *candidate) *dictionary.Container {
	container := &dictionary.Container{
		Name:       b.nameOf(c.packet),
		Place:      c.place,
		Family:     c.target,
		When:       b.conditionOf(c),
		Fallback:   len(c.ids) == 0,
		AllowShort: c.allowShort,
	}
	l := &layout{
		name:       container.Name,
		path:       "/" + c.target + "/" + c.name,
		timed:      b.Time != nil,
		parameters: map[string]*dictionary.Parameter{},
	}
	for _, it := range c.items {
		if len(c.faults) > 0 {
			break
		}
		c.fail(l.add(it))
	}
	if len(c.faults) > 0 {
		container.Refused = true
		return container
	}
	container.Entries = l.entries
	for _, o := range l.omissions {
		o.why.costs(b.Reading, o.kind, o.what)
	}
	for _, why := range c.processors {
		why.costs(b.Reading, dictionary.OmittedOther, "a processor of "+container.Name)
	}
	return container
}

// conditionOf returns nil for a packet that has no ID items.
func (b *rootBuilder) conditionOf(c *candidate) *dictionary.Condition {
	if len(c.ids) == 0 {
		return nil
	}
	all := &dictionary.Condition{Place: c.place}
	for _, each := range c.ids {
		all.All = append(all.All, &dictionary.Condition{
			Left:   dictionary.Operand{Parameter: b.parameterOf(each, c.place)},
			Accept: dictionary.Equal,
			Value:  each.value,
			Place:  c.place,
		})
	}
	return all
}

// parameterOf returns the root's parameter for the field of an ID item, which it adds if it is new.
func (b *rootBuilder) parameterOf(item id, place textfile.Place) *dictionary.Parameter {
	if p := b.idFields[item.field]; p != nil {
		return p
	}
	f := datatype.Field{Name: "Value", Kind: item.field.kind, Bits: item.field.bits, Order: item.field.order}
	f.Unchecked = true // Its bits belong to other items in other packets.
	p := &dictionary.Parameter{Name: item.name, Place: place, Source: datatype.Record(item.name, f), Hidden: true}
	b.idFields[item.field] = p
	b.container.Entries = append(b.container.Entries, entryAt(p, item.field.start))
	return p
}

// reportFaults counts a packet as left out once, for its first fault, and tells of any others.
func (b *rootBuilder) reportFaults(p *packet) {
	if len(p.faults) == 0 {
		return
	}
	first := p.faults[0]
	first.costs(b.Reading, dictionary.OmittedPacket, b.nameOf(p))
	for _, f := range p.faults[1:] {
		if f != first {
			b.Notices.Addf(f.place, "the packet %s also has %s: %s", b.nameOf(p), f.cause, f.detail)
		}
	}
}
