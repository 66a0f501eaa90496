package dictionary

import (
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// NotProductBecause says why a parameter of Others is not a data product.
func (p *Parameter) NotProductBecause() string { return p.reason }

// addProduct has a shape publish one of its slots, if the slot's parameter is a data product.
func (c *compiler) addProduct(s *Shape, index int) {
	slot := &s.Slots[index]
	p := slot.Parameter
	metBefore := p.classified
	if !metBefore {
		c.classify(p, slot.Header)
	}
	if p.Product == nil {
		return
	}
	isSame := func(earlier Product) bool { return earlier.ID == p.ID }
	if metBefore && slices.ContainsFunc(s.Products, isSame) {
		// A parameter that comes twice in a packet has its last value. The list may still be the parent's.
		s.Products = slices.DeleteFunc(slices.Clone(s.Products), isSame)
	}
	s.Products = append(s.Products, Product{
		ID:         p.ID,
		Slot:       index,
		Cell:       slot.Cell,
		NumberSize: numberSize(p.Product),
		PacketTime: p.PacketTime,
	})
}

// classify puts a parameter among the Products, with the next id, or among the Others.
// The first place where it is met decides.
func (c *compiler) classify(p *Parameter, inHeader bool) {
	p.classified = true
	product := productType(p)
	switch {
	case inHeader:
		p.reason = "it is in the primary header"
	case p.Size != nil:
		p.reason = "its size depends on the packet"
	case product.Size() > packed.MaxProductSize:
		p.reason = fmt.Sprintf("its %d bytes pass the product buffer's %d", product.Size(), packed.MaxProductSize)
	default:
		p.Product = product
		p.ID = len(c.Products)
		c.Products = append(c.Products, p)
		return
	}
	c.Others = append(c.Others, p)
}

// productType returns the type that a parameter would be published as. Unless it is Verbatim, that is its
// one field in whole bytes, big-endian and in two's complement, however the packet holds it.
func productType(p *Parameter) *datatype.Type {
	if p.Verbatim {
		return p.Source
	}
	f := p.Source.Fields[0]
	f.Bits = 8 * bytesFor(f.Bits)
	f.Order = datatype.BigEndian
	f.Sign = datatype.TwosComplement
	f.NumberEach = true
	return datatype.Record(p.Source.Name, f)
}

// numberSize returns the size of a product that is one big-endian number, and 0 for any other.
func numberSize(product *datatype.Type) int {
	f := &product.Fields[0]
	oneNumber := len(product.Fields) == 1 && f.Kind.Numeric() && f.Count == 0
	if oneNumber && f.Order == datatype.BigEndian {
		return product.Size()
	}
	return 0
}

// bytesFor returns how many bytes it takes to hold some bits.
func bytesFor(bits int) int { return (bits + 7) / 8 }
