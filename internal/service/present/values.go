package present

import (
	"encoding/hex"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Values decodes the type at the front of b. It returns nothing if t is nil or b is too short.
func Values(t *datatype.Type, b []byte) []*pb.Value {
	if t == nil || len(b) < t.Size() {
		return nil
	}
	values := make([]*pb.Value, 0, len(t.Fields))
	for i := range t.Fields {
		f := &t.Fields[i]
		for element := range f.Elements() {
			value := &pb.Value{Name: f.ElementName(element), Unit: f.Unit}
			switch f.Kind {
			case datatype.Text:
				setText(value, f, f.Form.Text(f.Content(b, element)))
			case datatype.Bytes:
				value.Raw = &pb.Value_Hex{Hex: hex.EncodeToString(f.Content(b, element))}
			default:
				setNumber(value, f, f.Read(b, element))
			}
			values = append(values, value)
		}
	}
	return values
}

func setText(value *pb.Value, f *datatype.Field, text string) {
	value.Raw = &pb.Value_Text{Text: text}
	value.Label, _ = f.TextState(text)
	if f.Limits != nil {
		value.Limit = pb.LimitState(f.Limits.LabelState(value.Label))
	}
}

func setNumber(value *pb.Value, f *datatype.Field, raw datatype.Raw) {
	switch f.Kind {
	case datatype.Signed:
		value.Raw = &pb.Value_Signed{Signed: int64(raw)}
	case datatype.Float:
		value.Raw = &pb.Value_Float{Float: f.Float64(raw)}
	default:
		value.Raw = &pb.Value_Unsigned{Unsigned: uint64(raw)}
	}
	label, named := f.Label(raw)
	if !named {
		label, _ = f.State(raw)
	}
	value.Label = label
	value.Limit = pb.LimitState(f.LimitState(raw))
	if f.Calibration == nil {
		return
	}
	calibrated := f.Tidy(raw, f.Calibrated(raw))
	if !math.IsNaN(calibrated) && !math.IsInf(calibrated, 0) {
		value.Calibrated = &calibrated
	}
}
