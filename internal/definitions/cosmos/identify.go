package cosmos

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// maxIDItems bounds those of one packet, since packets are compared by them.
const maxIDItems = 64

// idField is where an ID item lies, and how it is read.
type idField struct {
	start, bits int
	kind        datatype.Kind
	order       datatype.Order
}

// id is an ID item: a packet is of some kind only if the field has the value.
type id struct {
	name  string
	field idField
	value string // as a dictionary's Condition has it
}

// readIDs returns the ID items of a packet, of which the items are given in packet order. It fails the packet for
// one that cannot be used, and passes over one that another fault leaves unsure.
func (p *packet) readIDs(items []*item) (ids []id) {
	moved := false
	for _, it := range items {
		movable := moved && it.offset >= 0
		moved = moved || it.variable != nil
		if it.id == nil {
			continue
		}
		if len(ids) == maxIDItems {
			p.failLayout(faultf(it.place, causeUnsupported,
				"a packet may have %d ID items: make the rest plain", maxIDItems))
			break
		}
		next, why := it.readID(movable)
		if why != nil || it.unsure {
			p.idsUnsure = true
		} else {
			ids = append(ids, next)
		}
		if !it.unsure {
			p.fail(why)
		}
	}
	return ids
}

func (it *item) readID(movable bool) (id, *fault) {
	if movable || it.variable != nil || it.bits <= 0 || it.isTooWide() {
		return id{}, faultf(it.place, causeUnsupported,
			"an ID item needs a fixed place and size, and at most %d bits if it is an integer: correct %s",
			widestNumber, it.name)
	}
	f, start, why := it.rawField()
	if why == nil {
		why = new(layout).checkPlace(it, start)
	}
	if why != nil {
		return id{}, why
	}
	value, ok := idValue(*it.id, f)
	if !ok {
		return id{}, faultf(it.place, causeMistake, "%s can never be %q: correct the value, the type or the size",
			it.name, it.id.text)
	}
	field := idField{start: start, bits: f.Bits, kind: f.Kind, order: f.Order}
	return id{name: it.name, field: field, value: value}, nil
}

// idValue returns one text for all the ways of writing a value. It is not ok if the field cannot have the value.
func idValue(w word, f datatype.Field) (text string, ok bool) {
	switch f.Kind {
	case datatype.Text:
		return f.Form.Text(w.bytes()), 8*len(w.bytes()) <= f.Bits
	case datatype.Bytes:
		return hex.EncodeToString(w.bytes()), 8*len(w.bytes()) == f.Bits
	case datatype.Float:
		x, ok := w.real()
		return strconv.FormatFloat(x, 'e', -1, 64), ok
	default:
	}
	n, ok := w.whole()
	if !ok {
		n, ok = w.bound(f)
	}
	least, greatest := f.Extent()
	return n.String(), ok && n.Cmp(least) >= 0 && n.Cmp(greatest) <= 0
}

// candidate is a packet with what it is known by.
type candidate struct {
	*packet
	items []*item // in packet order
	ids   []id
}

// takesAnything reports whether every packet is known to meet the candidate's ID items.
func (c *candidate) takesAnything() bool { return len(c.ids) == 0 && !c.idsUnsure }

// signature is the same for candidates that have the same ID items, whatever their values.
func (c *candidate) signature() (text string) {
	for _, each := range c.ids {
		text += fmt.Sprint(strconv.Quote(each.name), each.field)
	}
	return text
}

// identity is the same for candidates that take the same packets.
func (c *candidate) identity() (text string) {
	for _, each := range c.ids {
		text += fmt.Sprint(each.field, strconv.Quote(each.value))
	}
	return text
}

// narrows reports whether the candidate has every ID item that another has, with the same value.
func (c *candidate) narrows(other *candidate) bool {
	for _, theirs := range other.ids {
		isSame := func(own id) bool { return own.field == theirs.field && own.value == theirs.value }
		if !slices.ContainsFunc(c.ids, isSame) {
			return false
		}
	}
	return true
}

// inOrderOfTrial returns a target's candidates in the order that a packet is tried against them. It fails, and
// leaves out, those that no packet can get to.
//
// COSMOS takes the first that matches, in order of definition. But if all that have ID items have the same ones, it
// looks the values up in a table: there a later definition has replaced an earlier one, and a packet with no ID
// items comes last.
func inOrderOfTrial(defined []*candidate) (order []*candidate) {
	byTable := haveSameIDItems(defined)
	winners := map[string]*candidate{}
	for _, c := range defined {
		earlier := winners[c.identity()]
		if !c.idsUnsure && (earlier == nil || byTable && c.serial > earlier.serial) {
			winners[c.identity()] = c
		}
	}
	var forAnything *candidate
	for _, c := range defined {
		winner := winners[c.identity()]
		if forAnything != nil && !byTable {
			winner = forAnything
		}
		switch {
		case winner != c && !c.idsUnsure:
			c.fail(shadowedBy(winner, c))
		case c.takesAnything():
			forAnything = c
		default:
			order = append(order, c)
		}
	}
	if forAnything != nil {
		order = append(order, forAnything)
	}
	return order
}

func shadowedBy(winner, c *candidate) *fault {
	return faultf(c.place, causeShadowed, "%s, at %v, takes all its packets: give them ID items that differ",
		winner.name, winner.place)
}

func haveSameIDItems(candidates []*candidate) bool {
	signatures := map[string]bool{}
	for _, c := range candidates {
		if len(c.ids) > 0 && !c.idsUnsure {
			signatures[c.signature()] = true
		}
	}
	return len(signatures) <= 1
}

// deferUnsure moves back each candidate whose ID items are not all known, since those that are known would take the
// packets of its neighbours. It stops before the first that asks for no more than they do, which would take its own.
func deferUnsure(candidates []*candidate) (order []*candidate) {
	var waiting []*candidate
	for _, c := range candidates {
		if c.idsUnsure {
			waiting = append(waiting, c)
			continue
		}
		stillWaiting := waiting[:0]
		for _, unsure := range waiting {
			if unsure.narrows(c) {
				order = append(order, unsure)
			} else {
				stillWaiting = append(stillWaiting, unsure)
			}
		}
		waiting = stillWaiting
		order = append(order, c)
	}
	// With more ID items known, a candidate is the likelier owner of a packet that both match.
	slices.SortStableFunc(waiting, func(a, b *candidate) int { return len(b.ids) - len(a.ids) })
	return append(order, waiting...)
}
