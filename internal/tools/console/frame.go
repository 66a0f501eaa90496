package console

import (
	"encoding/json"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// frame is what the page is sent: all that has changed since its last one.
// Every number from a packet is a string, since JavaScript's own cannot hold 64 bits.
// page/frame.js declares the same types for the page.
type frame struct {
	Catalogs []catalog      `json:"catalogs,omitempty"`
	States   []serviceState `json:"states,omitempty"`
	Products []product      `json:"products,omitempty"`
	Log      []logLine      `json:"log,omitempty"`
}

type serviceState struct {
	Index   int             `json:"index"`
	Address string          `json:"address"`
	Failure string          `json:"failure,omitempty"`
	Status  json.RawMessage `json:"status,omitempty"`
	Link    json.RawMessage `json:"link,omitempty"`
	History json.RawMessage `json:"history,omitempty"`
}

// product is short-keyed because there are thousands in a frame.
type product struct {
	Index  int     `json:"s"`
	ID     uint32  `json:"i"`
	Age    int64   `json:"a"` // milliseconds
	Values []value `json:"v"`
}

type value struct {
	Shown  string        `json:"t"`
	Raw    string        `json:"r,omitempty"` // if it is not what is shown
	Number string        `json:"n,omitempty"` // to plot, if what is shown is a label
	Text   bool          `json:"x,omitempty"` // it cannot be plotted
	Limit  pb.LimitState `json:"l,omitempty"`
}

// since returns what changed after a serial number, and the number to ask with next.
func (b *bench) since(serial uint64) (f frame, next uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range b.services {
		if s.descriptionSerial > serial {
			f.Catalogs = append(f.Catalogs, catalogOf(s))
		}
		if s.stateSerial > serial || serial == 0 {
			f.States = append(f.States, stateOf(s))
		}
		for id, r := range s.values {
			if r.serial > serial {
				f.Products = append(f.Products, product{
					Index:  s.index,
					ID:     id,
					Age:    time.Since(r.at).Milliseconds(),
					Values: valuesOf(r.values),
				})
			}
		}
	}
	for _, line := range b.log {
		if line.serial > serial {
			f.Log = append(f.Log, line)
		}
	}
	return f, b.serial
}

func stateOf(s *service) serviceState {
	return serviceState{
		Index:   s.index,
		Address: s.Address,
		Failure: s.state.failure,
		Status:  asJSON(s.state.status),
		Link:    asJSON(s.state.link),
		History: asJSON(s.state.history),
	}
}

// asJSON returns nil for a nil message.
func asJSON(message proto.Message) json.RawMessage {
	if !message.ProtoReflect().IsValid() {
		return nil
	}
	text, _ := protojson.MarshalOptions{EmitDefaultValues: true}.Marshal(message)
	return text
}

func valuesOf(values []*pb.Value) []value {
	shown := make([]value, len(values))
	for i, v := range values {
		_, isText := v.GetRaw().(*pb.Value_Text)
		shown[i] = value{Shown: present.Shown(v), Text: isText || v.GetHex() != "", Limit: v.GetLimit()}
		if raw := present.RawText(v); raw != shown[i].Shown {
			shown[i].Raw = raw
		}
		if v.GetLabel() != "" {
			shown[i].Number = shown[i].Raw
		}
	}
	return shown
}
