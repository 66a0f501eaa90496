package present

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Items describes a list of commands, events, data products or packets.
func Items(items component.Items) []*pb.Item {
	described := make([]*pb.Item, len(items.List))
	for i, item := range items.List {
		described[i] = &pb.Item{
			Id:          new(uint32(items.Base) + uint32(i)),
			Name:        item.Name,
			Description: item.Description,
			Type:        describe(item.Type),
		}
	}
	return described
}

func describe(t *datatype.Type) *pb.Type {
	if t == nil {
		return nil
	}
	described := &pb.Type{Name: t.Name, Bytes: uint32(t.Size())}
	for _, f := range t.Fields {
		field := &pb.Field{
			Name:         f.Name,
			Kind:         pb.FieldKind(f.Kind) + 1,
			BitOffset:    uint32(f.Offset),
			Bits:         uint32(f.Bits),
			Count:        uint32(f.Count),
			LittleEndian: f.Order != datatype.BigEndian,
			Unit:         f.Unit,
		}
		if f.Range != nil {
			field.Minimum = string(f.AppendRaw(nil, f.Range.Min))
			field.Maximum = string(f.AppendRaw(nil, f.Range.Max))
		}
		for _, literal := range f.Literals {
			field.Literals = append(field.Literals, &pb.Literal{Name: literal.Name, Value: literal.First})
		}
		described.Fields = append(described.Fields, field)
	}
	return described
}

// TypeOf rebuilds a type from a service's description, so that a client can
// encode it. A nil description gives a type with no fields.
func TypeOf(described *pb.Type) (*datatype.Type, error) {
	const mostBytes = 1 << 20
	t := &datatype.Type{Name: described.GetName(), Bits: 8 * int(min(described.GetBytes(), mostBytes))}
	for _, field := range described.GetFields() {
		f, ok := fieldOf(field, t.Bits)
		if !ok {
			return nil, fmt.Errorf("the service describes field %q of %q in a way that this version cannot encode",
				field.GetName(), t.Name)
		}
		t.Fields = append(t.Fields, f)
	}
	return t, nil
}

// fieldOf rebuilds a field, and reports whether it can be encoded within a type of so many bits.
func fieldOf(field *pb.Field, typeBits int) (datatype.Field, bool) {
	f := datatype.Field{
		Name:   field.GetName(),
		Kind:   datatype.Kind(field.GetKind() - 1),
		Offset: int(field.GetBitOffset()),
		Bits:   int(field.GetBits()),
		Count:  int(field.GetCount()),
		Unit:   field.GetUnit(),
	}
	unknownKind := f.Kind > datatype.Bytes
	badWidth := f.Bits == 0 || (f.Kind.Numeric() && f.Bits > 64)
	end := uint64(field.GetBitOffset()) + uint64(field.GetBits())*uint64(max(field.GetCount(), 1))
	if unknownKind || badWidth || end > uint64(typeBits) {
		return datatype.Field{}, false
	}
	if field.GetLittleEndian() {
		f.Order = datatype.LittleEndian
	}
	least, hasLeast := numeral.ParseInteger(field.GetMinimum())
	greatest, hasGreatest := numeral.ParseInteger(field.GetMaximum())
	if hasLeast && hasGreatest && f.Kind.Numeric() {
		f.Restrict(least, greatest)
	}
	for _, literal := range field.GetLiterals() {
		value := literal.GetValue()
		f.Literals = append(f.Literals, datatype.Literal{Name: literal.GetName(), First: value, Last: value})
	}
	return f, true
}
