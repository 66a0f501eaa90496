package fieldcsv

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// The families of data_type.
const (
	uintFamily  = "uint"
	intFamily   = "int"
	floatFamily = "float"
	strFamily   = "str"
	fillFamily  = "fill" // bits that are skipped
)

var (
	families = []string{uintFamily, intFamily, floatFamily, strFamily, fillFamily}
	kinds    = map[string]datatype.Kind{
		uintFamily:  datatype.Unsigned,
		intFamily:   datatype.Signed,
		floatFamily: datatype.Float,
		strFamily:   datatype.Text,
		fillFamily:  datatype.Bytes,
	}
	otherNames = map[string]string{"double": "float64", "string": strFamily}
	initials   = map[string]string{"u": uintFamily, "i": intFamily, "f": floatFamily}

	// typePattern matches a data_type, with the shape of an array if it has one: uint, or uint(12, 24).
	typePattern = regexp.MustCompile(`^(\w+)\s*(?:\((.*)\))?$`)
	// sizedName matches the names that state a width: uint16, u16 and C's uint16_t.
	sizedName = regexp.MustCompile(`^(uint|int|float|u|i|f)([1-9]\d{0,2})(?:_t)?$`)
)

// dataType is a data_type, taken apart.
type dataType struct {
	family  string // not among the families if the name is unknown
	bits    int    // 0 unless the name states them
	isArray bool
	shape   string // what is in the brackets, as it was written
}

func parseType(text string) dataType {
	match := typePattern.FindStringSubmatch(text)
	if match == nil {
		return dataType{family: text}
	}
	t := dataType{
		family:  strings.ToLower(match[1]),
		isArray: strings.Contains(text, "("),
		shape:   strings.TrimSuffix(strings.TrimSpace(match[2]), ","), // Python writes one dimension as (4,).
	}
	if usual, isOther := otherNames[t.family]; isOther {
		t.family = usual
	}
	if sized := sizedName.FindStringSubmatch(t.family); sized != nil {
		t.family = sized[1]
		t.bits, _ = strconv.Atoi(sized[2])
		if family, isInitial := initials[t.family]; isInitial {
			t.family = family
		}
	}
	return t
}
