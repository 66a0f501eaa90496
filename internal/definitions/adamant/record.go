package adamant

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

const (
	// maxTypeBytes is the size of the largest parameter table.
	maxTypeBytes = 1 << 20
	// maxFields bounds the fields of all types together, counting nested ones each time.
	maxFields = 1 << 18
)

// Record is a packed record or array.
type Record struct {
	Type *datatype.Type
	// Defaults holds the packed `default` of each field for which HasDefault is set.
	Defaults   []byte
	HasDefault []bool
}

func newRecord(t *datatype.Type) *Record {
	return &Record{t, make([]byte, t.Size()), make([]bool, len(t.Fields))}
}

// packedName splits X.T or X.T_Le.
func packedName(name string) (pkg string, order datatype.Order, ok bool) {
	pkg, suffix, _ := strings.Cut(name, ".")
	order, ok = map[string]datatype.Order{"t": datatype.BigEndian, "t_le": datatype.LittleEndian}[strings.ToLower(suffix)]
	return pkg, order, ok
}

// record resolves the packed type that a node names. It returns nil after recording why not.
func (l *library) record(at yamlfile.Node) *Record {
	name := at.Word()
	pkg, order, ok := packedName(name)
	if !ok {
		at.Failf("%q is not a packed type: write %s.T, or %[2]s.T_Le for little-endian", name, pkg)
		return nil
	}
	if f := l.file(pkg); f != nil && f.kind != enumsFile {
		return l.build(f, name, order, at)
	}
	if standard := standardRecords()[strings.ToLower(pkg)]; standard != nil {
		t := *standard
		if t.Fields = slices.Clone(t.Fields); order == datatype.LittleEndian {
			t.Name += "_Le"
		}
		for i := range t.Fields {
			t.Fields[i].Order = order
		}
		return newRecord(&t)
	}
	fix := fmt.Sprintf("put %s.record.yaml or %[1]s.array.yaml beside this file", strings.ToLower(pkg))
	if nearest, ok := phrase.Nearest(pkg, l.recordNames()); ok {
		fix += fmt.Sprintf(", or did you mean %s%s?", nearest, name[len(pkg):])
	}
	at.Failf("the type %s is not known: %s", name, fix)
	return nil
}

func (l *library) build(f *file, name string, order datatype.Order, at yamlfile.Node) *Record {
	if built, done := f.records[order]; done {
		return built
	}
	if f.building || l.depth >= dictionary.MaxDepth {
		at.Failf("the type %s contains itself, or nests over %d deep: break the chain", name, dictionary.MaxDepth)
		return nil
	}
	f.building, l.depth = true, l.depth+1
	before, b := l.problems.Count(), builder{library: l, scope: f.scope, order: order}
	if f.kind == arrayFile {
		b.array(f.root)
	} else {
		b.fields(f.root.Need("fields"))
	}
	f.building, l.depth, f.records[order] = false, l.depth-1, nil
	switch {
	case l.problems.Count() > before || b.broken || !f.root.IsMap():
	case b.bits == 0 || b.bits%8 != 0:
		f.root.Failf("%s is %d bits long, and a packed type is whole bytes: add a field of %d bits to pad it", name, b.bits, 8-b.bits%8)
	default:
		f.records[order] = b.finish(name)
	}
	return f.records[order]
}

// builder lays out one record or array in one byte order.
type builder struct {
	library *library
	scope   *scope
	order   datatype.Order

	members []member
	bits    int
	broken  bool // a type that it uses has mistakes, which were reported there
}

type member struct {
	name    string
	part    datatype.Part
	nested  *Record
	initial string
}

func (b *builder) fields(list yamlfile.Node) {
	names := map[string]bool{}
	for _, item := range list.Items() {
		m := item.Map(append([]string{"name", "type", "format", "description", "default", "byte_image", "skip_validation",
			"variable_length", "variable_length_offset"}, annotationKeys...)...)
		name := nameOf(m)
		if names[strings.ToLower(name)] {
			item.Failf("there are two fields called %s: rename one", name)
		}
		if names[strings.ToLower(name)] = true; m.Get("variable_length").Present() {
			m.Get("variable_length").Failf("variable_length is not supported, as a product has a fixed size: remove it, and the field has its full length")
		}
		b.add(m, name, 0)
	}
}

func (b *builder) array(root yamlfile.Map) {
	if length := root.Need("length").Int(1, 8*maxTypeBytes); length > 0 {
		b.add(root, "", length)
	}
}

// add lays out a field, or with a length, that many elements.
func (b *builder) add(m yamlfile.Map, name string, length int) {
	of := m.Need("type")
	if !of.Present() {
		return
	}
	next, unchecked := member{name: name, initial: m.Get("default").Word()}, m.Get("skip_validation").Bool()
	var f datatype.Field
	var bits int
	fields := 1
	if _, _, isPacked := packedName(of.Word()); isPacked {
		if next.nested = b.library.record(of); next.nested == nil {
			b.broken = true
			return
		}
		bits, fields = next.nested.Type.Bits, len(next.nested.Type.Fields)
		if m.Get("format").Present() || b.bits%8 != 0 {
			of.Failf("%s is a packed type: give it no format, and start it on a byte boundary", of.Word())
		}
	} else {
		f = b.field(m)
		f.Name, f.Unchecked = name, unchecked
		if bits = f.Width(); length > 0 && f.Count == 0 {
			f.Count, f.NumberEach, bits, length = length, true, min(bits*length, 8*maxTypeBytes+1), 0
		}
	}
	for i := range max(length, 1) {
		if b.bits, b.library.fields = b.bits+bits, b.library.fields+fields; b.bits > 8*maxTypeBytes || b.library.fields > maxFields {
			of.Failf("the type passes %d bytes, or all types together pass %d fields: make it smaller", maxTypeBytes, maxFields)
			return
		}
		if length > 0 {
			next.name = fmt.Sprintf("[%d]", i)
		}
		if f.Name, next.part = next.name, nil; next.nested == nil {
			next.part = f
		} else {
			next.part = datatype.Nested{Name: next.name, Type: annotated(next.nested.Type, m), Unchecked: unchecked}
		}
		b.members = append(b.members, next)
	}
}

var formatPattern = regexp.MustCompile(`^([UIEF])(\d{1,2})(?:X(\d{1,7}))?$`)

// field makes a field from a scalar type and a format.
func (b *builder) field(m yamlfile.Map) datatype.Field {
	f, format := datatype.Field{Order: b.order}, m.Need("format")
	t, err := b.scope.scalar(m.Get("type").Word())
	if err != nil {
		m.Get("type").Failf("%v", err)
	}
	parts := formatPattern.FindStringSubmatch(strings.ToUpper(format.Word()))
	if parts != nil {
		f.Bits, _ = strconv.Atoi(parts[2])
		f.Count, _ = strconv.Atoi(parts[3])
	}
	switch {
	case !format.Present():
	case parts == nil || f.Bits < 1 || f.Bits > 64 || parts[3] != "" && f.Count == 0 || parts[1] == "F" && f.Bits != 32 && f.Bits != 64:
		format.Failf("%q is not a format: write U, I or E and 1 to 64 bits, or F32 or F64, and xN for an array, as in U12 or U8x3", format.Word())
	case err != nil:
	case t.float != (parts[1] == "F"):
		format.Failf("the format %s does not suit the type %s: F goes with a float, and only with one", format.Word(), m.Get("type").Word())
	case !t.apply(&f, parts[1] == "I"):
		format.Failf("no value of %s fits the format %s: widen it", m.Get("type").Word(), format.Word())
	case f.Bits == 8 && f.Count > 0 && !f.Constrained() && (t.text || m.Get("byte_image").Bool()):
		if f.Kind, f.Bits, f.Count = datatype.Bytes, f.Width(), 0; t.text {
			f.Kind = datatype.Text
		}
	}
	annotate(&f, m)
	return f
}

// apply gives a field the type's kind and constraints, and reports whether any value fits.
func (t scalar) apply(f *datatype.Field, signedFormat bool) bool {
	if t.float {
		if f.Kind = datatype.Float; t.least != nil {
			f.Bounds, f.RawBounds = &datatype.Interval{Min: nearest(t.least, f.Bits), Max: nearest(t.greatest, f.Bits)}, true
		}
		return true
	}
	// As in Ada, the range decides on a sign bit. Only if it does not fit is the format's letter believed.
	least, greatest := t.least.Num(), t.greatest.Num()
	if least.Sign() < 0 {
		f.Kind = datatype.Signed
	}
	if low, high := f.Extent(); least.Cmp(low) < 0 || greatest.Cmp(high) > 0 {
		f.Kind = map[bool]datatype.Kind{true: datatype.Signed}[signedFormat]
	}
	f.Literals, f.Boolean = t.literals, t.boolean
	fits := t.least.IsInt() && t.greatest.IsInt() && f.Restrict(least, greatest)
	if f.Literals != nil {
		f.Range = nil
	}
	return fits
}

func nearest(x *big.Rat, bits int) float64 {
	if bits == 32 {
		narrow, _ := x.Float32()
		return float64(narrow)
	}
	wide, _ := x.Float64()
	return wide
}

func (b *builder) finish(name string) *Record {
	parts := make([]datatype.Part, len(b.members))
	for i, m := range b.members {
		parts[i] = m.part
	}
	r := newRecord(datatype.Record(name, parts...))
	first := 0
	for _, m := range b.members {
		last := first + 1
		if m.nested != nil {
			last = first + len(m.nested.Type.Fields)
			copy(r.Defaults[r.Type.Fields[first].Offset/8:], m.nested.Defaults)
			copy(r.HasDefault[first:], m.nested.HasDefault)
		}
		// A default may be any Ada at all. One that cannot be worked out is as if there were none.
		if m.initial != "" && r.assign(b.scope, first, last, m.name, tokenize(m.initial), 0) != nil {
			clear(r.HasDefault[first:last])
		}
		first = last
	}
	return r
}
