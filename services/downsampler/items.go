package downsampler

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The local ids of the commands.
const modifyFilterFactor = 0

// The local ids of the events.
const (
	invalidCommandReceived packed.EventID = iota
	modifiedFactorFilter
	factorFilterChangeFailedInvalidAPID
)

// The local ids of the data products. Each listed APID has one for its factor.
const (
	totalPacketsFiltered packed.ProductID = iota
	totalPacketsPassed
	firstFactorProduct
)

var commands = []component.Item{
	modifyFilterFactor: {
		Name: "Modify_Filter_Factor",
		Description: "Sets a listed APID's factor until the service restarts. " +
			"0 passes nothing; N passes one packet in N.",
		Type: datatype.FilterFactorCommand,
	},
}

var events = []component.Item{
	invalidCommandReceived: component.InvalidCommandReceived,
	modifiedFactorFilter: {
		Name:        "Modified_Factor_Filter",
		Description: "A factor was set by command.",
		Type:        datatype.FilterFactorCommand,
	},
	factorFilterChangeFailedInvalidAPID: {
		Name:        "Factor_Filter_Change_Failed_Invalid_Apid",
		Description: "A command named an APID that is not listed.",
		Type:        datatype.FilterFactorCommand,
	},
}

// listsFor takes filters in ascending order of APID.
func listsFor(filters []filter) component.Lists {
	product := func(name, description string) component.Item {
		return component.Item{Name: name, Description: description, Type: datatype.PackedU16}
	}
	products := []component.Item{
		totalPacketsFiltered: product("Total_Packets_Filtered", "Packets that were held back."),
		totalPacketsPassed:   product("Total_Packets_Passed", "Packets that were passed on."),
	}
	for _, f := range filters {
		products = append(products, product(f.productName(), f.description))
	}
	return component.Lists{component.Command: commands, component.Event: events, component.DataProduct: products}
}
