package present_test

import (
	"encoding/hex"
	"math/big"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// newDecoder has one item of each kind, with id 16. A peer owns command 32.
func newDecoder() present.Decoder {
	counts := datatype.Record("Counts", datatype.U("Good", 8), datatype.I("Drift", 8))
	return present.Decoder{
		Catalog: &component.Catalog{
			component.Command:     {Base: 16, List: []component.Item{{Name: "Reset"}}},
			component.Event:       {Base: 16, List: []component.Item{{Name: "Counted", Type: counts}}},
			component.DataProduct: {Base: 16, List: []component.Item{{Name: "Total", Type: datatype.PackedU16}}},
			component.Packet:      {Base: 16, List: []component.Item{{Name: "Dump", Type: counts}}},
		},
		PeerCommand: func(id packed.CommandID) string { return map[packed.CommandID]string{32: "Heat"}[id] },
	}
}

func TestEachKindOfRecordInWords(t *testing.T) {
	const time = "000003E8 00000000 "
	response := packed.CommandResponse{ID: 16, Status: packed.CommandDropped}
	release := packed.RegionRelease{Region: packed.MemoryRegion{Length: 8}, Status: 1}
	for _, c := range []struct {
		connector component.Connector
		record    []byte
		want      string
	}{
		{component.SpacePacket, testkit.Hex(testkit.B), "telemetry APID 1, count 1, 10 bytes"},
		{component.Command, testkit.Hex("0000 0010 00"), "Reset (id 16)"},
		{component.Command, testkit.Hex("0000 0020 02 ABCD"), "Heat (id 32) with arguments abcd"},
		{component.Command, testkit.Hex("0000 0021 00"), "id 33"},
		{component.CommandResponse, response.Append(nil), "Reset (id 16): Dropped"},
		{component.Event, testkit.Hex(time, "0010 02 FF FF"), "Counted Good=255 Drift=-1"},
		{component.Event, testkit.Hex(time, "0010 01 FF"), "Counted"}, // too short for its type
		{component.DataProduct, testkit.Hex(time, "0010 02 0102"), "Total = 258"},
		{component.Packet, testkit.Hex(time, "0010 0007 0002 0102"), "Dump (id 16, count 7, 2 bytes) Good=1 Drift=2"},
		{component.Release, release.Append(nil), release.Status.String() + " (8 bytes)"},
	} {
		output := newDecoder().Output(c.connector, c.record)
		testkit.Equal(t, "the words", present.Line(output), c.want)
		testkit.Equal(t, "the connector of "+c.want, output.GetConnector(), c.connector.String())
		testkit.Equal(t, "the bytes of "+c.want, output.GetHex(), hex.EncodeToString(c.record))
	}
}

func TestAReportNamesItsSubjectPeerAndFate(t *testing.T) {
	d := newDecoder()
	command := d.Report(component.Command, testkit.Hex("0000 0020 00"), pb.Fate_FATE_UNKNOWN, "heater")
	testkit.Says(t, present.Line(command), "Heat (id 32) for heater: its fate is unknown")
	telecommand := d.Report(component.SpacePacket, testkit.Telecommand(42, 7), pb.Fate_FATE_EXPIRED, "board")
	testkit.Says(t, present.Line(telecommand), "telecommand APID 42, ...for board: expired")
	testkit.Equal(t, "the connector", telecommand.GetConnector(), present.ReportConnector)
}

func TestValuesInWords(t *testing.T) {
	volts := datatype.U("V", 8)
	volts.Unit = "V"
	volts.Calibration = &datatype.Calibration{Polynomial: []float64{1, 0.5}}
	alarm := datatype.Alarm{State: datatype.LimitState(pb.LimitState_LIMIT_STATE_WARNING)}
	alarm.Interval = datatype.Interval{Min: 0, Max: 10}
	volts.Limits = &datatype.Limits{Alarms: []datatype.Alarm{alarm}}
	incomputable := datatype.U("V", 8)
	incomputable.Calibration = new(datatype.Calibration)
	mode := datatype.U("Mode", 8)
	mode.Literals = []datatype.Literal{{Name: "Safe", First: 1, Last: 1}}

	for _, c := range []struct {
		field     datatype.Field
		hex, want string
	}{
		{datatype.U("N", 64), "0020000000000001", "9007199254740993"}, // which no float holds
		{datatype.F("X", 32), "3DCCCCCD", "0.1"},
		{volts, "03", "2.5 V (raw 3)"},
		{volts, "64", "51 V (raw 100) [WARNING]"},
		{incomputable, "03", "3"},
		{mode, "01", "Safe"},
		{mode, "02", "2"},
		{datatype.Field{Name: "T", Kind: datatype.Text, Bits: 24}, "410A00", `"A\n"`},
		{datatype.Field{Name: "B", Kind: datatype.Bytes, Bits: 16}, "00FF", "00ff"},
	} {
		values := present.Values(datatype.Record("T", c.field), testkit.Hex(c.hex))
		testkit.Equal(t, c.hex, present.ValueWords(values[0]), c.want)
	}
}

func TestPlainQuotesWhatCouldBreakALineOrSteerATerminal(t *testing.T) {
	for text, want := range map[string]string{
		"Bus voltage µ": "Bus voltage µ",
		"two\nlines":    `"two\nlines"`,
		"\x1b[2J":       `"\x1b[2J"`,
		"\xff":          `"\xff"`,
	} {
		testkit.Equal(t, "the text", present.Plain(text), want)
	}
}

func TestAClientRebuildsTheTypeThatAServiceDescribes(t *testing.T) {
	offsets := datatype.I("Offsets", 16)
	offsets.Count = 2
	offsets.Order = datatype.LittleEndian
	offsets.Unit = "mV"
	offsets.Restrict(big.NewInt(-5), big.NewInt(300))
	mode := datatype.U("Mode", 8)
	mode.Literals = []datatype.Literal{{Name: "Safe", First: 1, Last: 1}}
	original := datatype.Record("Trim", mode, offsets)

	items := present.Items(component.Items{Base: 16, List: []component.Item{{Name: "A"}, {Name: "B", Type: original}}})
	testkit.Equal(t, "the second id", items[1].GetId(), 17)
	testkit.Equal(t, "the fields of no type", testkit.Must(present.TypeOf(items[0].GetType())).Fields, nil)

	rebuilt := testkit.Must(present.TypeOf(items[1].GetType()))
	testkit.Equal(t, "the size", rebuilt.Size(), 5)
	for i := range original.Fields {
		original.Fields[i].Number = 0 // Only a service's own events use it, so it is not described.
	}
	testkit.Equal(t, "the fields", rebuilt.Fields, original.Fields)
}

func TestADescriptionThatCannotBeEncodedIsRefused(t *testing.T) {
	const unsigned = pb.FieldKind_FIELD_KIND_UNSIGNED
	for _, field := range []*pb.Field{
		{Name: "no kind", Bits: 8},
		{Name: "a later kind", Kind: 99, Bits: 8},
		{Name: "no bits", Kind: unsigned},
		{Name: "too wide", Kind: unsigned, Bits: 65},
		{Name: "past the end", Kind: unsigned, BitOffset: 121, Bits: 8},
		{Name: "overflowing", Kind: unsigned, Bits: 64, Count: 1 << 26},
	} {
		_, err := present.TypeOf(&pb.Type{Name: "T", Bytes: 16, Fields: []*pb.Field{field}})
		testkit.Says(t, err, field.GetName()+"...cannot encode")
	}
}
