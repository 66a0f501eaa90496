package dictionary

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Compiling flattens each tree of containers into a tree of shapes, so that the decoder follows no reference
// and adds up no offset that could be known in advance. A shape starts as a copy of its parent, and each entry of
// its container then adds a slot. A parent's slots and cells thus keep their indexes in all its descendants, and
// the decoder reads only what each step down the tree adds.

const (
	// MaxDepth bounds the nesting of types, and of containers by inheritance and inclusion.
	MaxDepth = 64
	// MaxCells bounds the fields of all kinds of packet together, counting inherited ones each time.
	MaxCells = 1 << 20
	// MaxProducts is how many 16-bit ids there are.
	MaxProducts = 1 << 16
)

// compiler is the state of one Compile.
type compiler struct {
	*Definitions
	problems *textfile.Problems
	spent    int  // of MaxCells
	gaveUp   bool // a limit was passed, and that has been reported
}

// Compile numbers the products in the order that they are met, and prepares the decoding.
func Compile(roots []*Root, problems *textfile.Problems) *Definitions {
	c := compiler{Definitions: new(Definitions), problems: problems}
	for _, root := range roots {
		c.addRoot(root)
	}
	if len(c.Products) > MaxProducts {
		problems.Addf(c.Products[MaxProducts].Place,
			"there are %d data products, and ids for only %d: split the definitions between extractors",
			len(c.Products), MaxProducts)
	}
	return c.Definitions
}

func (c *compiler) addRoot(root *Root) {
	// A root inherits its APIDs and its time from a parent that has no slots.
	parent := &Shape{Time: root.Time}
	if root.APIDs != nil {
		parent.APIDs = *root.APIDs
	} else {
		parent.APIDs = everyAPID()
	}
	shape := c.compileShape(root.Container, parent, packetStart, 0)
	for apid := range shape.APIDs.All {
		c.roots[apid] = append(c.roots[apid], shape)
	}
}

func everyAPID() (all byapid.Set) {
	for apid := range packed.MaxAPID + 1 {
		all.Add(apid)
	}
	return all
}

// spend counts some cells against MaxCells, checks a depth against MaxDepth, and reports whether to go on.
//
// A small file can describe a vast packet: 50 containers that each include the next one twice make 2^50 entries.
// So a container costs one even if it is empty, and the first limit that is passed ends all further work.
func (c *compiler) spend(cells, depth int, container *Container) bool {
	if c.gaveUp {
		return false
	}
	c.spent += cells
	switch {
	case depth > MaxDepth:
		c.problems.Addf(container.Place, "container %s is nested over %d deep: flatten it", container.Name, MaxDepth)
		c.gaveUp = true
	case c.spent > MaxCells:
		c.problems.Addf(container.Place, "with %s, the packets have over %d fields in all: split the definitions",
			container.Name, MaxCells)
		c.gaveUp = true
	}
	return !c.gaveUp
}

// compileShape compiles a container, whose entries go on from where its parent's end, and all its descendants.
func (c *compiler) compileShape(container *Container, parent *Shape, parentEnd position, depth int) *Shape {
	s := &Shape{Name: container.Name, APIDs: parent.APIDs, Time: parent.Time, refused: container.Refused}
	if !c.spend(1+len(parent.Cells), depth, container) {
		return s
	}
	if container.When != nil {
		s.when = c.compileCriterion(container.When, parent)
		s.APIDs = s.when.narrow(s.APIDs)
	}
	if s.refused {
		// It keeps its criterion, so that its packets are not decoded as its parent's or a sibling's.
		return s
	}

	// Clipped, the parent's slices are copied by the first append, so that siblings do not overwrite each other.
	s.Slots = slices.Clip(parent.Slots)
	s.Cells = slices.Clip(parent.Cells)
	s.Products = slices.Clip(parent.Products)
	end := c.placeEntries(s, container, packetStart, parentEnd, depth)
	s.program = newProgram(s, len(parent.Slots))

	hasData := slices.ContainsFunc(s.Slots, func(slot Slot) bool { return !slot.Header })
	if hasData && !container.Abstract {
		c.define(s)
	}
	s.children = c.compileChildren(container, s, end, depth+1)
	return s
}

// define makes a shape one that a packet can end at.
func (c *compiler) define(s *Shape) {
	s.defined = true
	c.Shapes = append(c.Shapes, s)

	// A shape that any APID can have says nothing of where its parameters are to be found.
	const apidCount = int(packed.MaxAPID) + 1
	if s.APIDs.Len() == apidCount {
		return
	}
	for _, slot := range s.Slots {
		slot.APIDs.Join(&s.APIDs)
	}
}

// compileChildren returns a container's children in the order that the decoder tries them. It takes the first that
// matches, so one with no criteria goes last: it would otherwise take every packet from those behind it.
func (c *compiler) compileChildren(container *Container, parent *Shape, parentEnd position, depth int) []*Shape {
	var conditional, unconditional []*Shape
	for _, child := range container.Children {
		shape := c.compileShape(child, parent, parentEnd, depth)
		if shape.when == nil {
			unconditional = append(unconditional, shape)
		} else {
			conditional = append(conditional, shape)
		}
	}
	return append(conditional, unconditional...)
}
