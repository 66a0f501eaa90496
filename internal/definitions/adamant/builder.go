package adamant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

const (
	// maxTypeBytes is the size of the largest parameter table.
	maxTypeBytes = 1 << 20
	maxTypeBits  = 8 * maxTypeBytes
	// maxFields bounds the fields of all types together, counting nested ones each time.
	maxFields = 1 << 18
)

var fieldKeys = slices.Concat([]string{
	"name", "type", "format", "description", "default", "byte_image", "skip_validation",
	"variable_length", "variable_length_offset",
}, annotationKeys)

// builder lays out one record or array in one byte order.
type builder struct {
	library *library
	scope   *scope
	order   datatype.Order

	members []member
	bits    int
	broken  bool // a type that it uses has mistakes, which were reported there

	variable yamlfile.Node // the variable_length of a field of it, or of a type within it
}

// member is a field of a record, or an element of an array.
type member struct {
	name        string
	field       datatype.Field // unless it is nested
	nested      *Record        // if it is of a packed type
	unchecked   bool
	defaultText string
	part        datatype.Part // the field or the nested type, under the member's name
}

// size returns what a member adds to its type.
func (m *member) size() (bits, fields int) {
	if m.nested != nil {
		return m.nested.Type.Bits, len(m.nested.Type.Fields)
	}
	return m.field.Width(), 1
}

func (b *builder) addFields(list yamlfile.Node) {
	taken := map[string]bool{}
	for _, item := range list.Items() {
		m := item.Map(fieldKeys...)
		name := nameOf(m)
		if taken[strings.ToLower(name)] {
			item.Failf("there are two fields called %s: rename one", name)
		}
		taken[strings.ToLower(name)] = true
		if variable := m.Get("variable_length"); variable.Present() {
			b.variable = variable
		}
		if field, ok := b.readMember(m); ok {
			b.add(field, name, m)
		}
	}
}

// addElements lays out an array. Single values make one field with a count, and anything else a member for each index.
func (b *builder) addElements(root yamlfile.Map) {
	length := root.Need("length").Int(1, maxTypeBits)
	if length <= 0 {
		return
	}
	element, ok := b.readMember(root)
	if !ok {
		return
	}
	if element.nested == nil && element.field.Count == 0 {
		element.field.Count = length
		element.field.NumberEach = true
		b.add(element, "", root)
		return
	}
	for i := range length {
		if !b.add(element, fmt.Sprintf("[%d]", i), root) {
			return
		}
	}
}

// readMember reads all but the name of a field, or of an array's elements. It is not ok if there is no type to lay out.
func (b *builder) readMember(m yamlfile.Map) (read member, ok bool) {
	typeName := m.Need("type")
	if !typeName.Present() {
		return member{}, false
	}
	read = member{defaultText: m.Get("default").Word(), unchecked: m.Get("skip_validation").Bool()}
	if !b.isPacked(typeName.Word()) {
		read.field = b.scalarField(m)
		read.field.Unchecked = read.unchecked
		return read, true
	}
	read.nested = b.library.record(typeName, b.scope.folder)
	if read.nested == nil {
		b.broken = true
		return member{}, false
	}
	if read.nested.variable.Present() {
		b.variable = read.nested.variable
	}
	if m.Get("format").Present() || b.bits%8 != 0 {
		typeName.Failf("%s is a packed type: give it no format, and start it on a byte boundary", typeName.Word())
	}
	return read, true
}

// isPacked tells a packed type by its name, unless a package that was written by hand calls a scalar so.
func (b *builder) isPacked(typeName string) bool {
	pkg, _, ok := packedName(typeName)
	if !ok {
		return false
	}
	f, _ := b.library.file(pkg, b.scope.folder) // The error comes again when the type is looked for.
	return f == nil || f.kind != specificationFile || standardRecords()[strings.ToLower(pkg)] != nil
}

// add lays out a member under a name, and reports whether the limits allow it.
func (b *builder) add(next member, name string, m yamlfile.Map) bool {
	bits, fields := next.size()
	b.bits += min(bits, maxTypeBits+1) // Capped, the sum cannot overflow.
	b.library.fields += fields
	if b.bits > maxTypeBits || b.library.fields > maxFields {
		m.Get("type").Failf("the type passes %d bytes, or all types together pass %d fields: make it smaller",
			maxTypeBytes, maxFields)
		return false
	}
	next.name = name
	if next.nested == nil {
		next.field.Name = name
		next.part = next.field
	} else {
		next.part = datatype.Nested{Name: name, Type: annotated(next.nested.Type, m), Unchecked: next.unchecked}
	}
	b.members = append(b.members, next)
	return true
}

// finish makes the record, with its members' defaults.
func (b *builder) finish(name string) *Record {
	parts := make([]datatype.Part, len(b.members))
	for i, m := range b.members {
		parts[i] = m.part
	}
	r := newRecord(datatype.Record(name, parts...))
	r.variable = b.variable
	first := 0
	for _, m := range b.members {
		_, fields := m.size()
		end := first + fields
		if m.nested != nil {
			copy(r.Defaults[r.Type.Fields[first].Offset/8:], m.nested.Defaults)
			copy(r.HasDefault[first:], m.nested.HasDefault)
		}
		if m.defaultText != "" {
			// A default may be any Ada at all. One that cannot be worked out is as if there were none.
			target := component{path: m.name, first: first, end: end}
			if err := r.assign(b.scope, target, tokenize(m.defaultText), 0); err != nil {
				clear(r.HasDefault[first:end])
			}
		}
		first = end
	}
	return r
}
