package dictionary

import (
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// MaxDepth bounds the nesting of types, and of containers by inheritance and inclusion.
	MaxDepth = 64
	// MaxCells bounds the fields of all kinds of packet together, counting inherited ones each time.
	MaxCells = 1 << 20
	// MaxProducts is how many 16-bit ids there are.
	MaxProducts = 1 << 16

	// Varies is an offset or a width that depends on the packet.
	Varies = -1
)

// Definitions are compiled, and never change.
type Definitions struct {
	Products []*Parameter // by local id
	Others   []*Parameter // in the primary header, too wide, or of no fixed size
	Shapes   []*Shape     // those that a packet can end at

	roots [packed.MaxAPID + 1][]*Shape
}

// Shape is a container with all that it inherits: one kind of packet.
type Shape struct {
	Name  string
	Slots []Slot
	Cells []Cell
	// Products are the slots that are data products.
	Products []Product
	APIDs    byapid.Set // of the packets that can have it
	Time     *timecode.Code

	defined  bool // a packet that ends here has a definition
	refused  bool
	when     *test
	children []*Shape
	program  program
}

// Slot is one parameter's place in a shape.
type Slot struct {
	*Parameter
	Offset, Bits int // either may be Varies
	Cell         int // the first of its cells, one for each field of its Source
	Header       bool

	after    int // if Offset varies: the slot that it is counted from the end of
	distance int
	sizeCell int
}

// Product is what publishing a slot needs, kept together for speed.
type Product struct {
	ID, Slot, Cell int
	NumberSize     int // if not 0, the value is that many of the last bytes of the cell's Raw
	PacketTime     bool
}

// Cell is one field of a slot.
type Cell struct {
	Name  string // the parameter's, with the field's after it if there are several
	Field *datatype.Field
	Slot  int
}

// NotProductBecause says why a parameter of Others is not a data product.
func (p *Parameter) NotProductBecause() string { return p.reason }

type compiler struct {
	*Definitions
	problems *textfile.Problems
	work     int
}

// position is a bit of a packet: a distance from the end of a slot, or from the start if there is none.
type position struct{ after, distance int }

const fromStart = -1

// Compile numbers the products in the order that they are met, and prepares the decoding.
func Compile(roots []Root, problems *textfile.Problems) *Definitions {
	c := compiler{Definitions: new(Definitions), problems: problems}
	for _, root := range roots {
		base := &Shape{Time: root.Time}
		if _ = base.APIDs.AddList("0-2047"); root.APIDs != nil {
			base.APIDs = *root.APIDs
		}
		shape := c.shape(root.Container, base, position{after: fromStart}, 0)
		for apid := range packed.MaxAPID + 1 {
			if shape.APIDs.Has(apid) {
				c.roots[apid] = append(c.roots[apid], shape)
			}
		}
	}
	if len(c.Products) > MaxProducts {
		problems.Addf(c.Products[MaxProducts].Place, "there are %d data products, and ids for only %d: split the definitions between extractors", len(c.Products), MaxProducts)
	}
	return c.Definitions
}

// affords reports whether the limits allow some more work at a depth.
func (c *compiler) affords(work, depth int, container *Container) bool {
	if c.work > MaxCells {
		return false
	}
	if c.work += work; depth > MaxDepth {
		c.problems.Addf(container.Place, "container %s is nested over %d deep: flatten it", container.Name, MaxDepth)
		c.work = MaxCells + 1
	} else if c.work > MaxCells {
		c.problems.Addf(container.Place, "with %s, the packets have over %d fields in all: split the definitions", container.Name, MaxCells)
	}
	return c.work <= MaxCells
}

func (c *compiler) shape(container *Container, parent *Shape, at position, depth int) *Shape {
	s := &Shape{Name: container.Name, APIDs: parent.APIDs, Time: parent.Time, refused: container.Refused}
	if !c.affords(1+len(parent.Cells), depth, container) {
		return s
	}
	if container.When != nil {
		s.when = c.test(container.When, parent)
		s.APIDs = s.when.narrow(s.APIDs)
	}
	if s.refused {
		return s
	}
	s.Slots, s.Cells, s.Products = slices.Clip(parent.Slots), slices.Clip(parent.Cells), slices.Clip(parent.Products)
	at = c.place(s, container, position{after: fromStart}, at, depth)
	s.program = newProgram(s, len(parent.Slots))
	if s.defined = !container.Abstract && slices.ContainsFunc(s.Slots, func(slot Slot) bool { return !slot.Header }); s.defined {
		c.Shapes = append(c.Shapes, s)
		if s.APIDs.Len() <= int(packed.MaxAPID) {
			for _, slot := range s.Slots {
				slot.APIDs.Join(&s.APIDs)
			}
		}
	}
	var unconditional []*Shape
	for _, child := range container.Children {
		if shape := c.shape(child, s, at, depth+1); shape.when == nil {
			unconditional = append(unconditional, shape)
		} else {
			s.children = append(s.children, shape)
		}
	}
	s.children = append(s.children, unconditional...)
	return s
}

// place adds a container's entries to a shape, and returns where they end.
func (c *compiler) place(s *Shape, container *Container, start, at position, depth int) position {
	for _, entry := range container.Entries {
		switch entry.Anchor {
		case FromPacketStart:
			at = position{after: fromStart}
		case FromContainerStart:
			at = start
		case AfterPrevious:
		}
		at.distance += entry.Offset
		switch {
		case entry.Include == nil && c.affords(len(entry.Parameter.Source.Fields), depth, container):
			at = c.slot(s, entry, at)
		case entry.Include != nil && c.affords(1, depth+1, entry.Include):
			at = c.place(s, entry.Include, at, at, depth+1)
		default:
			return at
		}
	}
	return at
}

func (c *compiler) slot(s *Shape, entry Entry, at position) position {
	p := entry.Parameter
	slot := Slot{Parameter: p, Offset: at.distance, Bits: p.Source.Bits, Cell: len(s.Cells), after: at.after, distance: at.distance}
	next := position{at.after, at.distance + slot.Bits}
	if at.after != fromStart {
		slot.Offset = Varies
	} else if at.distance < 0 {
		c.problems.Addf(entry.Place, "%s would start before the packet does: correct its location", p.Name)
	}
	if p.Size != nil {
		if slot.Bits, next = Varies, (position{after: len(s.Slots)}); p.Size.Parameter != nil {
			slot.sizeCell = c.cellOf(p.Size.Operand, s, entry.Place)
		}
	}
	if next.distance > PacketBits {
		c.problems.Addf(entry.Place, "%s ends past the longest packet, of %d bytes: correct its offset or size", p.Name, packed.MaxSpacePacketSize)
		next.distance = 0
	}
	slot.Header = slot.Offset != Varies && slot.Bits != Varies && slot.Offset+slot.Bits <= HeaderBits
	for i := range p.Source.Fields {
		cell := Cell{p.Name, &p.Source.Fields[i], len(s.Slots)}
		if len(p.Source.Fields) > 1 || cell.Field.Name != "Value" {
			cell.Name = datatype.JoinNames(p.Name, cell.Field.Name)
		}
		s.Cells = append(s.Cells, cell)
	}
	repeated := p.reached && slices.ContainsFunc(s.Products, func(earlier Product) bool { return earlier.ID == p.ID })
	if c.enrol(p, slot.Header); p.Product != nil {
		product := Product{ID: p.ID, Slot: len(s.Slots), Cell: slot.Cell, PacketTime: p.PacketTime}
		if f := &p.Product.Fields[0]; len(p.Product.Fields) == 1 && f.Kind.Numeric() && f.Count == 0 && f.Order == datatype.BigEndian {
			product.NumberSize = p.Product.Size()
		}
		if repeated { // A parameter that comes twice in a packet has its last value.
			s.Products = slices.DeleteFunc(slices.Clone(s.Products), func(earlier Product) bool { return earlier.ID == p.ID })
		}
		s.Products = append(s.Products, product)
	}
	s.Slots = append(s.Slots, slot)
	return next
}

// cellOf finds the latest cell of a shape that holds an operand.
func (c *compiler) cellOf(operand Operand, s *Shape, at textfile.Place) int {
	for _, slot := range slices.Backward(s.Slots) {
		if slot.Parameter != operand.Parameter {
			continue
		}
		if s.Cells[slot.Cell].Field.Count > 0 {
			c.problems.Addf(at, "%s is an array, and a single value is needed here: refer to another parameter", slot.Name)
		}
		return slot.Cell
	}
	c.problems.Addf(at, "%s does not come earlier in the packet: refer to a parameter that does", operand.Parameter.Name)
	return 0
}

// enrol decides, when a parameter is first met, whether it is a data product.
func (c *compiler) enrol(p *Parameter, inHeader bool) {
	if p.reached {
		return
	}
	p.reached = true
	product := p.Source
	if !p.Verbatim {
		f := p.Source.Fields[0]
		f.Bits, f.Order, f.Sign, f.NumberEach = (f.Bits+7)&^7, datatype.BigEndian, datatype.TwosComplement, true
		product = datatype.Record(p.Source.Name, f)
	}
	switch {
	case inHeader:
		p.reason = "it is in the primary header"
	case p.Size != nil:
		p.reason = "its size depends on the packet"
	case product.Size() > packed.MaxProductSize:
		p.reason = fmt.Sprintf("its %d bytes pass the product buffer's %d", product.Size(), packed.MaxProductSize)
	default:
		p.Product, p.ID, c.Products = product, len(c.Products), append(c.Products, p)
		return
	}
	c.Others = append(c.Others, p)
}
