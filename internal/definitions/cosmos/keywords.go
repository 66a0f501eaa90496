package cosmos

import (
	"maps"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// keywordKind says who obeys a keyword, within a block.
type keywordKind uint8

const (
	unknownKeyword keywordKind = iota
	anywhere                   // it changes no value, and needs no packet
	noEffect                   // it changes no value of telemetry
	ofCommands                 // it has no place in telemetry
	definesItem
	ofPacket
	ofItem
)

var keywordKinds = kindsByKeyword(map[keywordKind]string{
	anywhere: `LIMITS_GROUP LIMITS_GROUP_ITEM`,
	noEffect: `META HIDDEN DISABLED DISABLE_MESSAGES RESTRICTED HAZARDOUS IGNORE_OVERLAP OVERLAP CATCHALL VALIDATOR
		TEMPLATE TEMPLATE_FILE TEMPLATE_BASE64 FORMAT_STRING LIMITS_RESPONSE OVERFLOW KEY OBFUSCATE CONVERTED_DATA
		WRITE_CONVERSION POLY_WRITE_CONVERSION SEG_POLY_WRITE_CONVERSION GENERIC_WRITE_CONVERSION_START`,
	ofCommands: `PARAMETER ID_PARAMETER ARRAY_PARAMETER APPEND_PARAMETER APPEND_ID_PARAMETER APPEND_ARRAY_PARAMETER
		SELECT_PARAMETER DELETE_PARAMETER REQUIRED MINIMUM_VALUE MAXIMUM_VALUE DEFAULT_VALUE
		RESPONSE ERROR_RESPONSE SCREEN RELATED_ITEM`,
	definesItem: `ITEM ID_ITEM ARRAY_ITEM APPEND_ITEM APPEND_ID_ITEM APPEND_ARRAY_ITEM`,
	ofPacket: `SELECT_ITEM DELETE_ITEM ALLOW_SHORT VIRTUAL ACCESSOR PROCESSOR SUBPACKET SUBPACKETIZER
		STRUCTURE APPEND_STRUCTURE MACRO_APPEND_START MACRO_APPEND_END`,
	ofItem: `STATE LIMITS UNITS DESCRIPTION VARIABLE_BIT_SIZE
		READ_CONVERSION POLY_READ_CONVERSION SEG_POLY_READ_CONVERSION GENERIC_READ_CONVERSION_START`,
})

func kindsByKeyword(lists map[keywordKind]string) map[string]keywordKind {
	kinds := map[string]keywordKind{}
	for kind, list := range lists {
		for keyword := range strings.FieldsSeq(list) {
			kinds[keyword] = kind
		}
	}
	return kinds
}

var allKeywords = slices.Concat(slices.Sorted(maps.Keys(blockKinds)), slices.Sorted(maps.Keys(keywordKinds)))

func isKeyword(keyword string) bool { return keywordKinds[keyword] != unknownKeyword }

// notAKeyword returns the fault of a statement whose keyword is not known.
func (s *statement) notAKeyword() *fault {
	if strings.Contains(s.keyword, unknownText) {
		return s.unknown
	}
	if s.keyword == unendedCode {
		return s.mistake("this conversion has no end: put GENERIC_READ_CONVERSION_END, or its like for WRITE, " +
			"after the code, whose last line must not end in &, + or \\")
	}
	if nearest, ok := phrase.Nearest(s.keyword, allKeywords); ok {
		return faultf(s.place, causeKeyword, "%.40q: did you mean %s?", s.keyword, nearest)
	}
	return faultf(s.place, causeKeyword, "%.40q: correct it, or start the line with # if it is a comment", s.keyword)
}
