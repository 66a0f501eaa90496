package datatype

import "fmt"

// Type is a packed record or array, with all that is nested in it flattened into fields.
type Type struct {
	Name    string
	Bits    int
	Fields  []Field
	numbers uint32 // how many field numbers are used
}

// Record returns a type that holds the parts one after another.
func Record(name string, parts ...Part) *Type {
	t := &Type{Name: name}
	for _, part := range parts {
		part.addTo(t)
	}
	return t
}

// Part is a Field or a Nested type.
type Part interface{ addTo(*Type) }

func (f Field) addTo(t *Type) {
	f.Offset = t.Bits
	f.Number = t.numbers + 1
	t.Fields = append(t.Fields, f)
	t.Bits += f.Width()
	if f.NumberEach {
		t.numbers += uint32(f.Elements())
	} else {
		t.numbers++
	}
}

// Nested is a type used as a part of another. Its fields become Name.Field.
type Nested struct {
	Name      string
	Type      *Type
	Unchecked bool
}

func (n Nested) addTo(t *Type) {
	for _, f := range n.Type.Fields {
		f.Name = JoinNames(n.Name, f.Name)
		f.Offset += t.Bits
		f.Number += t.numbers
		f.Unchecked = f.Unchecked || n.Unchecked
		t.Fields = append(t.Fields, f)
	}
	t.Bits += n.Type.Bits
	t.numbers += n.Type.numbers
}

// JoinNames names a field within its parent. The field of an array type has no name, or only an index.
func JoinNames(parent, field string) string {
	if parent == "" || field == "" || field[0] == '[' {
		return parent + field
	}
	return parent + "." + field
}

// Size returns the type's length in bytes. A nil type, as of a command with no arguments, has none.
func (t *Type) Size() int {
	if t == nil {
		return 0
	}
	return (t.Bits + 7) / 8
}

// Fault is the first invalid value in a record.
type Fault struct {
	Field  *Field
	Number uint32 // as events give it
	Value  Raw
}

// Check finds the first invalid value in b, which must hold the whole type.
func (t *Type) Check(b []byte) (fault Fault, found bool) {
	for i := range t.Fields {
		f := &t.Fields[i]
		canBeInvalid := f.Kind == Float || (f.Kind.Numeric() && f.Constrained())
		if !canBeInvalid {
			continue
		}
		for element := range f.Elements() {
			raw := f.Read(b, element)
			if f.Valid(raw) {
				continue
			}
			fault = Fault{Field: f, Number: f.Number, Value: raw}
			if f.NumberEach {
				fault.Number += uint32(element)
			}
			return fault, true
		}
	}
	return Fault{}, false
}

// U returns an unsigned field.
func U(name string, bits int) Field { return Field{Name: name, Bits: bits} }

// I returns a signed field.
func I(name string, bits int) Field { return Field{Name: name, Kind: Signed, Bits: bits} }

// F returns a float field.
func F(name string, bits int) Field { return Field{Name: name, Kind: Float, Bits: bits} }

// Within returns f with a range.
func (f Field) Within(least, greatest int64) Field {
	f.Range = &Range{Min: Raw(least), Max: Raw(greatest)}
	return f
}

// Enum returns a field whose literals are the values of E from 0 to last.
func Enum[E interface {
	~uint8
	fmt.Stringer
}](name string, bits int, last E) Field {
	f := U(name, bits)
	for value := range int64(last) + 1 {
		f.Literals = append(f.Literals, Literal{Name: E(value).String(), First: value, Last: value})
	}
	return f
}

// Bool returns an Ada Boolean, for which only 0 and 1 are valid.
func Bool(name string, bits int) Field {
	return Field{Name: name, Bits: bits, Boolean: true, Literals: []Literal{{"False", 0, 0}, {"True", 1, 1}}}
}
