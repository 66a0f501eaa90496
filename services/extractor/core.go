package extractor

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Local ids.
const (
	invalidExtractedProductData packed.EventID = iota
	invalidExtractedProductLength
)

func listsFor(definitions *dictionary.Definitions) component.Lists {
	products := make([]component.Item, len(definitions.Products))
	for i, p := range definitions.Products {
		products[i] = component.Item{Name: p.Name, Description: p.Description, Type: p.Product}
	}
	return component.Lists{
		component.Event: {
			invalidExtractedProductData: {Name: "Invalid_Extracted_Product_Data", Type: datatype.InvalidProductData,
				Description: "A packet held a value that its type does not allow."},
			invalidExtractedProductLength: {Name: "Invalid_Extracted_Product_Length", Type: datatype.InvalidProductLength,
				Description: "A packet ended before one of its products did."},
		},
		component.DataProduct: products,
	}
}

type extractor struct {
	out         *component.Outputs
	events      packed.EventID
	products    packed.ProductID
	definitions *dictionary.Definitions
	decoder     *dictionary.Decoder

	undefined, short, invalid uint64
}

func newCore(out *component.Outputs, catalog *component.Catalog, definitions *dictionary.Definitions) *extractor {
	return &extractor{out: out, events: packed.EventID(catalog[component.Event].Base), products: packed.ProductID(catalog[component.DataProduct].Base),
		definitions: definitions, decoder: definitions.NewDecoder()}
}

func (e *extractor) setUp() {
	for _, p := range e.definitions.Products {
		if p.Default != nil {
			e.out.Product(e.out.Now, e.products+packed.ProductID(p.ID), p.Default)
		}
	}
}

// packet is the space_packet invokee.
func (e *extractor) packet(packet []byte) error {
	if err := component.CheckLength(packet); err != nil {
		return err
	}
	rows := e.decoder.Decode(packet)
	if len(rows) == 0 {
		e.undefined++
	}
	for i := range rows {
		e.publish(&rows[i])
	}
	return nil
}

func (e *extractor) publish(row *dictionary.Row) {
	instant, timed := row.Time()
	packetTime := instant.SysTime()
	for i := range row.Shape.Products {
		p := &row.Shape.Products[i]
		id, at := e.products+packed.ProductID(p.ID), e.out.Now
		if p.PacketTime {
			at = packetTime
		}
		switch {
		case p.PacketTime && !timed, row.Faulty && row.State(p.Cell) == dictionary.Short:
			e.short++
			info := packed.InvalidProductLength{ID: id, APID: packed.APIDOf(row.Packet), Length: uint16(len(row.Packet) - packed.PrimaryHeaderSize - 1)}
			e.out.Event(e.events+invalidExtractedProductLength, info.Append(e.out.Scratch()))
		case row.Faulty && row.HasInvalid(p.Slot):
			e.reject(id, row.Shape.Slots[p.Slot].Product, row.AppendProduct(e.out.Scratch(), p.Slot))
		case p.NumberSize > 0:
			e.out.Number(at, id, uint64(row.Raw[p.Cell]), p.NumberSize)
		default:
			e.out.Product(at, id, row.AppendProduct(e.out.Scratch(), p.Slot))
		}
	}
}

// reject reports the first invalid field by its number, with the last 8 bytes of the whole product.
func (e *extractor) reject(id packed.ProductID, of *datatype.Type, value []byte) {
	fault, _ := of.Check(value)
	info := packed.InvalidProductData{ID: id, ErrantFieldNumber: fault.Number}
	for _, b := range value {
		info.ErrantField = info.ErrantField<<8 | uint64(b)
	}
	e.invalid++
	e.out.Event(e.events+invalidExtractedProductData, info.Append(e.out.Scratch()))
}
