package cosmos

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// packet is one kind of telemetry, as the blocks that have been read so far leave it.
type packet struct {
	packetName
	place  textfile.Place
	serial int // greater for one that was defined later

	order      datatype.Order // of the items that state none
	allowShort bool
	virtual    bool // it is only a pattern for others, and no packet is ever taken for it

	items  []*item // in order of definition, with those that were deleted or replaced
	byName map[string]*item

	// An appended item starts at the sum of these: how far items reach from the start, and from the end.
	frontBits, backBits int

	faults     []*fault // each of which costs the packet
	processors []*fault // each of which costs only itself

	// These say what the faults have left unsure.
	orderUnsure  bool
	lengthUnsure bool // so the places of further appended items are too
	idsUnsure    bool // it may have more ID items than are known
}

// fail records a fault that costs the packet, if there is one.
func (p *packet) fail(f *fault) {
	if f != nil {
		p.faults = append(p.faults, f)
	}
}

// failLayout records the fault of a line that may have defined any items at all.
func (p *packet) failLayout(f *fault) {
	p.fail(f)
	p.lengthUnsure = true
	p.idsUnsure = true
}

func (p *packet) readHead(head *statement) {
	const usage = "TARGET NAME BYTE_ORDER [DESCRIPTION]"
	if _, isHead := blockKinds[head.keyword]; isHead {
		head.doWithout(3)
		p.fail(head.check(usage))
	} else {
		p.fail(head.notAKeyword())
	}
	known := false
	if len(head.arguments) > 2 {
		p.order, known = head.arguments[2].byteOrder()
	}
	if !known && len(p.faults) == 0 {
		p.fail(head.notAByteOrder(head.arguments[2]))
	}
	p.orderUnsure = !known
}

func (p *packet) readBody(body []*statement) {
	var current *item // what the keywords of an item apply to
	for _, s := range body {
		switch keywordKinds[s.keyword] {
		case anywhere, noEffect:
		case definesItem:
			current = p.defineItem(s)
		case ofPacket:
			current = p.obey(s, current)
		case ofItem:
			p.describeItem(s, current)
		case ofCommands:
			p.failLayout(faultf(s.place, causeKeyword, "%s is only for commands: telemetry has ITEM and its like",
				s.keyword))
		case unknownKeyword:
			p.failLayout(s.notAKeyword())
		}
	}
}

// obey takes a keyword of the packet, and returns the item that is current after it.
func (p *packet) obey(s *statement, current *item) *item {
	switch s.keyword {
	case "SELECT_ITEM":
		return p.named(s)
	case "DELETE_ITEM":
		delete(p.byName, p.named(s).name)
		return nil
	case "ALLOW_SHORT":
		p.allowShort = true
	case "VIRTUAL":
		p.fail(s.ruby())
		p.virtual = s.ruby() == nil
	case "PROCESSOR", "SUBPACKETIZER":
		p.processors = append(p.processors, &fault{place: s.place, cause: causeProcessor})
	case "ACCESSOR":
		if !namesBinaryAccessor(s) {
			p.failLayout(faultf(s.place, causeUnsupported, "only BinaryAccessor reads items by their bits"))
		}
	case "SUBPACKET":
		p.virtual = true
		p.fail(faultf(s.place, causeUnsupported, "a SUBPACKET is cut from another packet by code, which is never run"))
	default:
		p.failLayout(faultf(s.place, causeUnsupported, "write out the items that %s stands for", s.keyword))
	}
	return current
}

// namesBinaryAccessor takes the class, or its file in either language.
func namesBinaryAccessor(s *statement) bool {
	if s.check("CLASS") != nil {
		return false
	}
	class := strings.ReplaceAll(s.arguments[0].upper(), "_", "")
	class = class[strings.LastIndexAny(class, "/:")+1:]
	return class == "BINARYACCESSOR" || class == "BINARYACCESSOR.RB" || class == "BINARYACCESSOR.PY"
}

// builtInItems are the DERIVED items that COSMOS gives every packet.
var builtInItems = []string{
	"PACKET_TIMESECONDS", "PACKET_TIMEFORMATTED", "RECEIVED_TIMESECONDS", "RECEIVED_TIMEFORMATTED", "RECEIVED_COUNT",
}

// named returns the item that a statement names, or else one that is in no packet.
func (p *packet) named(s *statement) *item {
	if f := s.check("ITEM"); f != nil {
		p.fail(f)
		return new(item)
	}
	name := s.arguments[0].upper()
	if found := p.byName[name]; found != nil {
		return found
	}
	if !slices.Contains(builtInItems, name) && !p.lengthUnsure {
		p.fail(s.mistake("the packet has no item %s: correct the name", name))
	}
	return new(item)
}

// defineItem adds the item that a statement defines. After a fault it returns one that is in no packet.
func (p *packet) defineItem(s *statement) *item {
	it, f := readItem(s, p.order)
	if f != nil {
		p.fail(f)
		p.lengthUnsure = true
		p.idsUnsure = p.idsUnsure || strings.Contains(s.keyword, "ID_")
		return new(item)
	}
	if it.appended {
		it.offset = p.frontBits + p.backBits
	}
	it.unsure = it.appended && p.lengthUnsure || p.orderUnsure && !it.statesOrder
	switch {
	case it.dataType == derivedType:
	case it.offset < 0:
		p.backBits = max(p.backBits, -it.offset)
	default:
		p.frontBits = max(p.frontBits, it.offset+max(it.totalBits, 0))
	}
	p.items = append(p.items, it)
	p.byName[it.name] = it
	return it
}

// presentItems returns the items that have not been deleted or replaced, in order of definition.
func (p *packet) presentItems() []*item {
	return slices.DeleteFunc(slices.Clone(p.items), func(it *item) bool { return p.byName[it.name] != it })
}

// describeItem takes a keyword of an item.
func (p *packet) describeItem(s *statement, it *item) {
	switch {
	case it == nil && p.lengthUnsure: // The item may be on the line that could not be read.
	case it == nil:
		p.fail(faultf(s.place, causeKeyword,
			"%s belongs to no item: put it below one, or below SELECT_ITEM", s.keyword))
	case s.keyword == "VARIABLE_BIT_SIZE":
		p.fail(it.readVariableSize(s))
	default:
		it.readMeaning(s)
	}
}
