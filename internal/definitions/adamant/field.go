package adamant

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// format is how a scalar is packed, as U12 or U8x3.
type format struct {
	letter      string // U, I, E or F
	bits, count int    // count is 0 unless it is an array
}

var formatPattern = regexp.MustCompile(`^([UIEF])(\d{1,2})(?:X(\d{1,7}))?$`)

// parseFormat returns as much as it could read, even of a format that is not valid.
func parseFormat(text string) (f format, valid bool) {
	match := formatPattern.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return format{}, false
	}
	f.letter = match[1]
	f.bits, _ = strconv.Atoi(match[2])
	f.count, _ = strconv.Atoi(match[3])
	if isArray := match[3] != ""; isArray && f.count == 0 {
		return f, false
	}
	if f.isFloat() {
		return f, f.bits == 32 || f.bits == 64
	}
	return f, f.bits >= 1 && f.bits <= 64
}

func (f format) isFloat() bool  { return f.letter == "F" }
func (f format) isSigned() bool { return f.letter == "I" }

// widestType returns the type that has every value of the format.
func (f format) widestType() scalar {
	if f.isFloat() {
		return scalar{float: true}
	}
	return integer(integerKind(f.isSigned()), f.bits)
}

// isOpaque reports whether a field can do without its type. Adamant does not validate such a field, and either
// shows only its bytes or has the type from the compiler.
func isOpaque(m yamlfile.Map) bool {
	return m.Get("skip_validation").Bool() && (m.Get("byte_image").Bool() || isCompilers(m.Get("type").Word()))
}

// scalarField makes a field from a scalar type and a format.
func (b *builder) scalarField(m yamlfile.Map) datatype.Field {
	typeName, formatName := m.Get("type"), m.Need("format")
	packing, valid := parseFormat(formatName.Word())
	t, typeErr := b.scope.scalar(typeName.Word())
	switch {
	case typeErr == nil:
	case valid && isOpaque(m):
		t, typeErr = packing.widestType(), nil
	default:
		typeName.Failf("%v", typeErr)
	}
	f := datatype.Field{Order: b.order, Bits: packing.bits, Count: packing.count}
	switch {
	case !formatName.Present():
	case !valid:
		formatName.Failf("%q is not a format: write U, I or E and 1 to 64 bits, or F32 or F64, "+
			"and xN for an array, as in U12 or U8x3", formatName.Word())
	case typeErr != nil:
	case t.float != packing.isFloat():
		formatName.Failf("the format %s does not suit the type %s: F goes with a float, and only with one",
			formatName.Word(), typeName.Word())
	case t.float:
		t.applyFloat(&f)
	default:
		if fits := t.applyInteger(&f, packing); fits {
			joinBytes(&f, t, m)
		} else {
			formatName.Failf("no value of %s fits the format %s: widen it", typeName.Word(), formatName.Word())
		}
	}
	annotate(&f, m)
	return f
}

// joinBytes makes one value of an array of plain bytes, if it is a string or has byte_image set.
func joinBytes(f *datatype.Field, t scalar, m yamlfile.Map) {
	plainBytes := f.Bits == 8 && f.Count > 0 && !f.Constrained()
	switch {
	case !plainBytes:
		return
	case t.text:
		f.Kind = datatype.Text
	case m.Get("byte_image").Bool():
		f.Kind = datatype.Bytes
	default:
		return
	}
	f.Bits = f.Width()
	f.Count = 0
}

// applyFloat gives a field the kind and the range of a float type.
func (t scalar) applyFloat(f *datatype.Field) {
	f.Kind = datatype.Float
	if t.least != nil {
		f.Bounds = &datatype.Interval{Min: nearestFloat(t.least, f.Bits), Max: nearestFloat(t.greatest, f.Bits)}
		f.RawBounds = true
	}
}

// applyInteger gives a field the sign and the constraints of any other type, and reports whether any value fits.
func (t scalar) applyInteger(f *datatype.Field, packing format) (fits bool) {
	// As in Ada, the range decides on a sign bit. The format's letter decides only if the range does not fit.
	least, greatest := t.least.Num(), t.greatest.Num()
	f.Kind = integerKind(least.Sign() < 0)
	if low, high := f.Extent(); least.Cmp(low) < 0 || greatest.Cmp(high) > 0 {
		f.Kind = integerKind(packing.isSigned())
	}
	f.Literals = t.literals
	f.Boolean = t.boolean
	if !t.least.IsInt() || !t.greatest.IsInt() {
		return false
	}
	fits = f.Restrict(least, greatest)
	if f.Literals != nil {
		f.Range = nil // The literals say which values are valid.
	}
	return fits
}

func integerKind(signed bool) datatype.Kind {
	if signed {
		return datatype.Signed
	}
	return datatype.Unsigned
}

// nearestFloat rounds x once, to a float of 32 or 64 bits.
func nearestFloat(x *big.Rat, bits int) float64 {
	if bits == 32 {
		narrow, _ := x.Float32()
		return float64(narrow)
	}
	wide, _ := x.Float64()
	return wide
}
