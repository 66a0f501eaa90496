package console

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// linesPerMessage keeps a flood of events from costing more than the log can show.
const linesPerMessage = 100

// frame is what the page is sent: all that has changed since its last one.
// Every number from a packet is a string, since JavaScript's own cannot hold 64 bits.
type frame struct {
	Catalogs []catalog      `json:"catalogs,omitempty"`
	States   []serviceState `json:"states,omitempty"`
	Products []product      `json:"products,omitempty"`
	Log      []logLine      `json:"log,omitempty"`
}

type catalog struct {
	Index    int       `json:"index"`
	Name     string    `json:"name"`
	Products []entry   `json:"products"`
	Commands []command `json:"commands"`
}

// entry names a product's values, in order.
type entry struct {
	ID          uint32   `json:"id"`
	Description string   `json:"description,omitempty"`
	Names       []string `json:"names"`
	Units       []string `json:"units"`
}

type command struct {
	Name        string     `json:"name"`
	Description string     `json:"description"`
	Arguments   []argument `json:"arguments"`
}

type argument struct {
	Name    string `json:"name"`
	Accepts string `json:"accepts"`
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

type logLine struct {
	Time    int64  `json:"time"`
	Service string `json:"service"`
	Kind    string `json:"kind"`
	Text    string `json:"text"`
	Alert   bool   `json:"alert,omitempty"`
	serial  uint64
}

// trouble picks out the events that tell of a fault. Adamant's have no severity, only such names.
var trouble = regexp.MustCompile(`Invalid|Fail|Dropped|Mismatch|Too_|^No_|Not_`)

func lineOf(output *pb.Output) logLine {
	alert := output.GetCommandResponse().GetStatus() != pb.CommandStatus_COMMAND_STATUS_SUCCESS
	if output.GetEvent() != nil {
		alert = trouble.MatchString(output.GetName())
	}
	return logLine{Kind: strings.TrimPrefix(output.GetConnector(), "command_"), Text: present.Line(output), Alert: alert}
}

func missedLine(count uint64) logLine {
	return logLine{Kind: "console", Text: fmt.Sprintf("%d more came too fast to be listed", count), Alert: true}
}

// since returns what changed after a serial number, and the number to ask with next.
func (b *bench) since(serial uint64) (f frame, next uint64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range b.services {
		if s.described > serial {
			f.Catalogs = append(f.Catalogs, catalogOf(s))
		}
		if s.stated > serial || serial == 0 {
			f.States = append(f.States, serviceState{s.index, s.Address, s.state.failure, asJSON(s.state.status), asJSON(s.state.link), asJSON(s.state.history)})
		}
		for id, r := range s.values {
			if r.serial > serial {
				f.Products = append(f.Products, product{s.index, id, time.Since(r.at).Milliseconds(), valuesOf(r.values)})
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

func catalogOf(s *service) catalog {
	c := catalog{Index: s.index, Name: s.description.GetName(), Products: []entry{}, Commands: []command{}}
	for _, item := range s.description.GetDataProducts() {
		e, fields := entry{ID: item.GetId(), Description: item.GetDescription()}, item.GetType().GetFields()
		for _, f := range fields {
			name := item.GetName()
			if len(fields) > 1 || cmp.Or(f.GetName(), "Value") != "Value" {
				name += "." + f.GetName()
			}
			for element := range max(f.GetCount(), 1) {
				e.Names, e.Units = append(e.Names, name), append(e.Units, f.GetUnit())
				if f.GetCount() > 0 {
					e.Names[len(e.Names)-1] += "[" + strconv.Itoa(int(element)) + "]"
				}
			}
		}
		c.Products = append(c.Products, e)
	}
	for _, item := range s.description.GetCommands() {
		described := command{Name: item.GetName(), Description: item.GetDescription(), Arguments: []argument{}}
		if of, err := present.TypeOf(item.GetType()); err == nil {
			for _, f := range of.Fields {
				described.Arguments = append(described.Arguments, argument{f.Name, f.Accepts()})
			}
		}
		c.Commands = append(c.Commands, described)
	}
	return c
}
