package extractor

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The local ids of the events.
const (
	invalidExtractedProductData packed.EventID = iota
	invalidExtractedProductLength
)

var events = []component.Item{
	invalidExtractedProductData: {
		Name:        "Invalid_Extracted_Product_Data",
		Description: "A packet held a value that its type does not allow.",
		Type:        datatype.InvalidProductData,
	},
	invalidExtractedProductLength: {
		Name:        "Invalid_Extracted_Product_Length",
		Description: "A packet ended before one of its products did.",
		Type:        datatype.InvalidProductLength,
	},
}

func listsFor(definitions *dictionary.Definitions) component.Lists {
	products := make([]component.Item, len(definitions.Products))
	for i, name := range definitions.ProductNames() {
		p := definitions.Products[i]
		products[i] = component.Item{Name: name, Description: p.Description, Type: p.Product}
	}
	return component.Lists{component.Event: events, component.DataProduct: products}
}
