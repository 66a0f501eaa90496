package datatype

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

// Octets returns a Text or Bytes field as an array of bytes.
func (f *Field) Octets() *Field {
	return &Field{Name: f.Name, Offset: f.Offset, Bits: 8, Count: f.Width() / 8}
}

// Set checks what a person typed for each element of a field, and stores it in the bytes of the field's type.
func (f *Field) Set(b []byte, texts []string) error {
	if len(texts) != f.Elements() {
		return fmt.Errorf("there are %d values: give %d", len(texts), f.Elements())
	}
	for i, text := range texts {
		err := f.setElement(b, i, text)
		if err != nil && f.Count > 0 {
			return fmt.Errorf("element %d: %w", i, err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *Field) setElement(b []byte, i int, text string) error {
	size := f.Bits / 8
	var content []byte
	switch f.Kind {
	case Text:
		if len(text) > size {
			return fmt.Errorf("the text takes %d bytes: give at most %d", len(text), size)
		}
		content = make([]byte, size) // Zeros follow a shorter text.
		copy(content, text)
	case Bytes:
		var err error
		content, err = numeral.ParseHex(text)
		if err != nil || len(content) != size {
			return fmt.Errorf("%.40q is not valid: give %s", text, f.Accepts())
		}
	default:
		raw, err := f.Parse(text)
		f.Write(b, i, raw)
		return err
	}
	octets := f.Octets()
	for n, octet := range content {
		octets.Write(b, i*size+n, Raw(octet))
	}
	return nil
}
