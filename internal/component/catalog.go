package component

import "github.com/umbilical-ccsds/umbilical/internal/packet/datatype"

// Item is a command, event, data product or packet.
type Item struct {
	Name        string
	Description string
	Type        *datatype.Type // nil if it carries nothing
}

// Items have consecutive ids from Base.
type Items struct {
	Base uint16
	List []Item
}

// Find returns the item with an id, or nil.
func (s Items) Find(id uint16) *Item {
	if local := int(id) - int(s.Base); local >= 0 && local < len(s.List) {
		return &s.List[local]
	}
	return nil
}

// Last returns the greatest id. It passes 65535 if the base is too high.
func (s Items) Last() int { return int(s.Base) + len(s.List) - 1 }

// Bases holds an id base for each of Command, Event, DataProduct and Packet.
type Bases [Connectors]uint16

// Catalog holds a component's items, by the connector that carries them.
type Catalog [Connectors]Items

// Lists are a component's items before they have ids.
type Lists [Connectors][]Item

// At numbers the lists from their bases.
func (l Lists) At(bases Bases) *Catalog {
	var catalog Catalog
	for c, list := range l {
		catalog[c] = Items{Base: bases[c], List: list}
	}
	return &catalog
}

// Find returns the item that a record on a connector is about, or nil.
func (k *Catalog) Find(c Connector, record []byte) *Item {
	if c == CommandResponse {
		return k[Command].Find(c.ID(record))
	}
	return k[c].Find(c.ID(record))
}
