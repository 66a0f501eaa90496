package cosmos

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// blockKind is what a block defines or changes.
type blockKind uint8

const (
	outsidePackets blockKind = iota // the start of a file, which has no head
	telemetryBlock
	commandBlock
)

var blockKinds = map[string]blockKind{
	"TELEMETRY": telemetryBlock, "SELECT_TELEMETRY": telemetryBlock,
	"COMMAND": commandBlock, "SELECT_COMMAND": commandBlock,
}

// block is a statement that starts or selects a packet, with those that follow it up to the next such.
type block struct {
	kind blockKind
	head statement
	body []*statement
}

// selects reports whether the block changes a packet that an earlier one defined.
func (b *block) selects() bool { return strings.HasPrefix(b.head.keyword, "SELECT_") }

// blocksOf groups a file's statements. It leaves out the code of generic conversions, and keeps the line that
// starts each.
func blocksOf(statements []statement, reading dictionary.Reading) []block {
	blocks := []block{{kind: outsidePackets}}
	lastEnd := -1
	for i := range statements {
		if endsCode(statements[i]) {
			lastEnd = i
		}
	}
	for i := 0; i < len(statements); i++ {
		s := &statements[i]
		if s.swallowed != 0 {
			reading.Notices.Addf(s.place, "this comment ends in &, + or \\, so line %d is part of it, as in COSMOS: "+
				"if that line is meant to count, change the comment's end", s.swallowed)
		}
		if startsCode(*s) && i < lastEnd {
			i += slices.IndexFunc(statements[i:], endsCode)
		} else if startsCode(*s) {
			s.keyword = unendedCode
		}
		switch kind, isHead := kindOfHead(s); {
		case isHead:
			blocks = append(blocks, block{kind: kind, head: *s})
		case s.keyword != "":
			last := &blocks[len(blocks)-1]
			last.body = append(last.body, s)
		}
	}
	return blocks
}

// unendedCode replaces the keyword that starts a generic conversion with no end. No file can have it.
const unendedCode = "unended code"

func startsCode(s statement) bool {
	return s.keyword == "GENERIC_READ_CONVERSION_START" || s.keyword == "GENERIC_WRITE_CONVERSION_START"
}

func endsCode(s statement) bool {
	return s.keyword == "GENERIC_READ_CONVERSION_END" || s.keyword == "GENERIC_WRITE_CONVERSION_END"
}

// kindOfHead also takes a misspelt head, by its byte order, so that the mistake costs its own packet and not the
// one before it.
func kindOfHead(s *statement) (kind blockKind, isHead bool) {
	if kind, isHead := blockKinds[s.keyword]; isHead {
		return kind, true
	}
	if len(s.arguments) < 3 || isKeyword(s.keyword) {
		return outsidePackets, false
	}
	_, hasByteOrder := s.arguments[2].byteOrder()
	return telemetryBlock, hasByteOrder
}
