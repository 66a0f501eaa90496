package extractor

import (
	"github.com/umbilical-ccsds/umbilical/internal/core"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/model"
	"github.com/umbilical-ccsds/umbilical/internal/packet/layout"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Local ids.
const (
	invalidExtractedProductData packed.EventID = iota
	invalidExtractedProductLength
)

func listsFor(definitions *model.Definitions) core.Lists {
	products := make([]core.Item, len(definitions.Products))
	for i, p := range definitions.Products {
		products[i] = core.Item{Name: p.Name, Description: p.Description, Type: p.Product}
	}
	return core.Lists{
		core.Event: {
			invalidExtractedProductData: {Name: "Invalid_Extracted_Product_Data", Type: layout.InvalidProductData,
				Description: "A packet held a value that its type does not allow."},
			invalidExtractedProductLength: {Name: "Invalid_Extracted_Product_Length", Type: layout.InvalidProductLength,
				Description: "A packet ended before one of its products did."},
		},
		core.DataProduct: products,
	}
}

type extractor struct {
	out         *core.Outputs
	events      packed.EventID
	products    packed.ProductID
	definitions *model.Definitions
	decoder     *model.Decoder

	undefined, short, invalid uint64
}

func newCore(out *core.Outputs, catalog *core.Catalog, definitions *model.Definitions) *extractor {
	return &extractor{out: out, events: packed.EventID(catalog[core.Event].Base), products: packed.ProductID(catalog[core.DataProduct].Base),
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
	if err := core.CheckLength(packet); err != nil {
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

func (e *extractor) publish(row *model.Row) {
	instant, timed := row.Time()
	packetTime := instant.SysTime()
	for i := range row.Shape.Products {
		p := &row.Shape.Products[i]
		id, at := e.products+packed.ProductID(p.ID), e.out.Now
		if p.PacketTime {
			at = packetTime
		}
		switch {
		case p.PacketTime && !timed, row.Faulty && row.State(p.Cell) == model.Short:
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
func (e *extractor) reject(id packed.ProductID, of *layout.Type, value []byte) {
	fault, _ := of.Check(value)
	info := packed.InvalidProductData{ID: id, ErrantFieldNumber: fault.Number}
	for _, b := range value {
		info.ErrantField = info.ErrantField<<8 | uint64(b)
	}
	e.invalid++
	e.out.Event(e.events+invalidExtractedProductData, info.Append(e.out.Scratch()))
}
