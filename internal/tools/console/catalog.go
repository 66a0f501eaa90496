package console

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// catalog is what a service offers, which changes only when it restarts.
type catalog struct {
	Index    int            `json:"index"`
	Name     string         `json:"name"`
	Products []productEntry `json:"products"`
	Commands []commandEntry `json:"commands"`
}

// productEntry names a product's values, in order.
type productEntry struct {
	ID          uint32   `json:"id"`
	Description string   `json:"description,omitempty"`
	Names       []string `json:"names"`
	Units       []string `json:"units"`
}

type commandEntry struct {
	Name        string     `json:"name"`
	Description string     `json:"description"`
	Arguments   []argument `json:"arguments"`
}

type argument struct {
	Name    string `json:"name"`
	Accepts string `json:"accepts"`
}

func catalogOf(s *service) catalog {
	c := catalog{
		Index:    s.index,
		Name:     s.description.GetName(),
		Products: []productEntry{},
		Commands: []commandEntry{},
	}
	for _, item := range s.description.GetDataProducts() {
		c.Products = append(c.Products, productEntryOf(item))
	}
	for _, item := range s.description.GetCommands() {
		c.Commands = append(c.Commands, commandEntryOf(item))
	}
	return c
}

// productEntryOf names each value as Product, Product.Field or Product.Field[0].
func productEntryOf(item *pb.Item) productEntry {
	entry := productEntry{ID: item.GetId(), Description: item.GetDescription()}
	add := func(name, unit string) {
		entry.Names = append(entry.Names, name)
		entry.Units = append(entry.Units, unit)
	}
	fields := item.GetType().GetFields()
	for _, field := range fields {
		name := item.GetName()
		isWholeProduct := len(fields) == 1 && (field.GetName() == "" || field.GetName() == "Value")
		if !isWholeProduct {
			name += "." + field.GetName()
		}
		if field.GetCount() == 0 {
			add(name, field.GetUnit())
		}
		for element := range field.GetCount() {
			add(fmt.Sprintf("%s[%d]", name, element), field.GetUnit())
		}
	}
	return entry
}

func commandEntryOf(item *pb.Item) commandEntry {
	entry := commandEntry{Name: item.GetName(), Description: item.GetDescription(), Arguments: []argument{}}
	argumentType, err := present.TypeOf(item.GetType())
	if err != nil {
		return entry // Trying to send it reports the error.
	}
	for _, field := range argumentType.Fields {
		entry.Arguments = append(entry.Arguments, argument{Name: field.Name, Accepts: field.Accepts()})
	}
	return entry
}
