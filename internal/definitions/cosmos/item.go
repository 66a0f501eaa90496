package cosmos

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// dataType is the type of an item, or of its elements.
type dataType string

const (
	intType     dataType = "INT"
	uintType    dataType = "UINT"
	floatType   dataType = "FLOAT"
	stringType  dataType = "STRING"
	blockType   dataType = "BLOCK"
	derivedType dataType = "DERIVED"
)

var dataTypes = []dataType{intType, uintType, floatType, stringType, blockType, derivedType}

func (t dataType) isInteger() bool { return t == intType || t == uintType }
func (t dataType) isBytes() bool   { return t == stringType || t == blockType }

// item is one value of a packet, or an array of them.
type item struct {
	name     string // in upper case
	place    textfile.Place
	dataType dataType

	offset    int // as if every item that has a variableSize had its totalBits; below 0, from the packet's end
	bits      int // of one element
	totalBits int // 0 takes the rest of the packet, and -N all but N bits of that
	isArray   bool
	appended  bool
	variable  *variableSize

	order       datatype.Order
	statesOrder bool
	unsure      bool // a fault of its packet leaves its place or its order in doubt

	id *word // the raw value by which its packet is known, if any
	meaning
}

// variableSize makes an item's size another's value × bitsPerCount + extraBits.
type variableSize struct {
	place                   textfile.Place
	count                   string // the other item's name
	bitsPerCount, extraBits int
}

// takesRest reports whether the packet's length decides the item's size.
func (it *item) takesRest() bool { return it.totalBits <= 0 && it.variable == nil }

// usageOf returns the arguments of a keyword that defines an item.
func usageOf(keyword string) string {
	usage := "NAME OFFSET BITS TYPE"
	if strings.HasPrefix(keyword, "APPEND_") {
		usage = "NAME BITS TYPE"
	}
	switch {
	case strings.Contains(keyword, "ID_"):
		usage += " VALUE"
	case strings.Contains(keyword, "ARRAY_"):
		usage += " TOTAL_BITS"
	}
	return usage + " [DESCRIPTION] [BYTE_ORDER]"
}

// readItem reads ITEM or one of its like. The offset of an appended item is left to the caller.
func readItem(s *statement, order datatype.Order) (*item, *fault) {
	usage := usageOf(s.keyword)
	required, _ := countArguments(usage)
	if len(s.arguments) > required && s.arguments[required].quoted {
		s.doWithout(required) // Unquoted, it might make a byte order too.
	}
	if f := s.check(usage); f != nil {
		return nil, f
	}
	it := &item{place: s.place, order: order, appended: strings.HasPrefix(s.keyword, "APPEND_")}
	for i, role := range strings.Fields(usage)[:len(s.arguments)] {
		if f := it.readArgument(s, role, s.arguments[i]); f != nil {
			return nil, f
		}
	}
	if f := it.checkSize(s); f != nil {
		return nil, f
	}
	return it, nil
}

// readArgument takes the argument that has some name in the keyword's usage.
func (it *item) readArgument(s *statement, role string, w word) (f *fault) {
	switch role {
	case "NAME":
		it.name = w.upper()
		if it.name == "" {
			return s.mistake("the item has no name: give it one")
		}
	case "OFFSET":
		it.offset, f = s.bits(w)
	case "BITS":
		it.bits, f = s.bits(w)
		it.totalBits = it.bits
	case "TYPE":
		it.dataType = dataType(w.upper())
		if !slices.Contains(dataTypes, it.dataType) {
			return s.mistake("%q is not a type of bits: write INT, UINT, FLOAT, STRING, BLOCK or DERIVED", w.text)
		}
	case "VALUE":
		it.id = &w
	case "TOTAL_BITS":
		it.isArray = true
		it.totalBits, f = s.bits(w)
	case "[DESCRIPTION]":
		it.description = w.text
	case "[BYTE_ORDER]":
		it.order, it.statesOrder = w.byteOrder()
		if !it.statesOrder {
			return s.notAByteOrder(w)
		}
	}
	return f
}

func (it *item) checkSize(s *statement) *fault {
	switch {
	case it.dataType == derivedType:
		if it.bits != 0 || it.offset != 0 {
			return s.mistake("a DERIVED item takes no room: give %s an offset and a size of 0", it.name)
		}
	case it.dataType == floatType && it.bits != 32 && it.bits != 64:
		return s.mistake("a FLOAT has 32 or 64 bits: correct the size of %s", it.name)
	case it.dataType.isBytes() && it.bits%8 != 0:
		return s.mistake("a %s is whole bytes: give the size of %s in bits, as a multiple of 8", it.dataType, it.name)
	case it.bits <= 0 && (it.isArray || !it.dataType.isBytes()):
		return s.mistake("only a STRING, a BLOCK or an array's total can have no fixed size: correct %s", it.name)
	case it.isArray && it.totalBits > 0 && it.totalBits%it.bits != 0:
		return s.mistake("%d bits are no whole number of elements of %d: give the total of %s in bits",
			it.totalBits, it.bits, it.name)
	}
	return nil
}

func (it *item) readVariableSize(s *statement) (f *fault) {
	it.variable = &variableSize{place: s.place, bitsPerCount: 8}
	if f := s.check("ITEM [BITS_PER_COUNT] [EXTRA_BITS]"); f != nil {
		return f
	}
	it.variable.count = s.arguments[0].upper()
	if len(s.arguments) > 1 {
		it.variable.bitsPerCount, f = s.bits(s.arguments[1])
	}
	if len(s.arguments) > 2 && f == nil {
		it.variable.extraBits, f = s.bits(s.arguments[2])
	}
	return f
}
