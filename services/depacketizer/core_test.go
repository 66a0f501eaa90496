package depacketizer

import (
	"errors"
	"fmt"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/coretest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

var defaults = options{maxData: packed.DefaultDataSize, maxArgs: packed.MaxArgsSize}

func start(t testing.TB, o options) (*depacketizer, *coretest.Recorder) {
	r := coretest.NewRecorder(t, lists, 100)
	d := newCore(r.Out, r.Catalog, o)
	d.setUp()
	r.Expect("data_product Rejected_Packet_Count = 0", "data_product Accepted_Packet_Count = 0")
	return d, r
}

// altered returns a telecommand that was changed and then given a sound checksum.
func altered(packet []byte, change func([]byte)) []byte {
	change(packet)
	packet[7] ^= packed.XOR8(packet)
	return packet
}

// rejects checks the one path of every rejection: the event, the count, and the packet's own bytes.
func rejects(t *testing.T, o options, packet []byte, event string) {
	t.Helper()
	d, r := start(t, o)
	testkit.OK(t, d.packet(packet))
	records := r.Expect(
		"event "+event,
		"data_product Rejected_Packet_Count = 1",
		"packet Error_Packet (id 100, count 0, ...")
	testkit.Equal(t, "the error packet", records[2][packed.PacketHeaderSize:], packet[:min(len(packet), 1246)])
}

func TestConformance(t *testing.T) {
	set := settings.New()
	s := newService(set).(*service)
	coretest.Conformance(t, "depacketizer.txt", set, s.Prepare, func(r *coretest.Recorder) coretest.Inputs {
		d := newCore(r.Out, r.Catalog, s.options)
		return coretest.Inputs{
			"start":   coretest.Plain(func([]byte) { d.setUp() }),
			"packet":  coretest.Packets(t, d.packet),
			"command": coretest.Commands(d.Execute),
		}
	})
}

func Test_Nominal_Depacketization(t *testing.T) {
	d, r := start(t, options{maxData: 1274, maxArgs: 255, source: 9})
	testkit.OK(t, d.packet(testkit.Telecommand(8, 0x1234, 1, 2, 3)))
	records := r.Expect("command id 4660 with arguments 010203", "data_product Accepted_Packet_Count = 1")
	testkit.Equal(t, "the command, with its source id", records[0], testkit.Hex("0009 1234 03 010203"))
}

func Test_Invalid_Packet_Checksum(t *testing.T) {
	packet := testkit.Telecommand(8, 7, 1)
	packet[10] ^= 0x40
	rejects(t, defaults, packet, "Invalid_Packet_Checksum ... Computed_Checksum=64 Expected_Checksum=45")
}

func Test_Invalid_Packet_Type(t *testing.T) {
	const typeBit = 0x10
	packet := altered(testkit.Telecommand(8, 7), func(b []byte) { b[0] &^= typeBit })
	rejects(t, defaults, packet, "Invalid_Packet_Type Version=0 Packet_Type=Telemetry ...")
}

func Test_Packet_Too_Small(t *testing.T) {
	threeDataBytes := altered(testkit.Telecommand(8, 7)[:9], func(b []byte) { b[5] = 2 })
	rejects(t, defaults, threeDataBytes, "Packet_Too_Small ... Length=3 Length_Bound=4")
}

// withArguments returns a telecommand that has n argument bytes.
func withArguments(n int) []byte { return testkit.Telecommand(8, 7, make([]byte, n)...) }

func Test_Packet_Too_Large(t *testing.T) {
	rejects(t, defaults, withArguments(256), "Packet_Too_Large ... Length=256 Length_Bound=255")
	rejects(t, defaults, withArguments(1271), "Packet_Too_Large ... Length=1275 Length_Bound=1274")
	rejects(t, options{maxData: 1274, maxArgs: 96}, withArguments(97), "Packet_Too_Large ... Length=97 Length_Bound=96")
}

func Test_Packet_Without_Secondary_Header(t *testing.T) {
	const secondaryHeaderBit = 0x08
	packet := altered(testkit.Telecommand(8, 7), func(b []byte) { b[0] &^= secondaryHeaderBit })
	rejects(t, defaults, packet, "No_Secondary_Header ...=Secondary_Header_Not_Present ...")
}

func Test_Pad_Bytes(t *testing.T) {
	d, r := start(t, defaults)
	for padding := range uint8(packed.MaxPadding + 1) {
		padded := packed.TelecommandPacket{ID: 7, Args: []byte{0xAA}, Padding: padding}
		testkit.OK(t, d.packet(testkit.Must(padded.Append(nil))))
		r.Expect("command id 7 with arguments aa", fmt.Sprint("data_product Accepted_Packet_Count = ", padding+1))
	}
	morePaddingThanData := altered(testkit.Telecommand(8, 7), func(b []byte) { b[6] = 10 })
	rejects(t, defaults, morePaddingThanData, "Packet_Too_Small ... Length=-6 Length_Bound=4")
}

func Test_Reset_Counts(t *testing.T) {
	d, r := start(t, defaults)
	testkit.OK(t, errors.Join(d.packet(testkit.Telecommand(8, 7)), d.packet(testkit.Hex(testkit.A))))
	r.Out.Reset()
	d.Execute(packed.Command{ID: 100})
	r.Expect(
		"data_product Rejected_Packet_Count = 0",
		"data_product Accepted_Packet_Count = 0",
		"event Counts_Reset",
		"command_response Reset_Counts (id 100): Success")
	testkit.OK(t, d.packet(testkit.Telecommand(8, 7)))
	r.Expect("command id 7", "data_product Accepted_Packet_Count = 1")
	testkit.Equal(t, "the totals, which are not reset", []uint64{d.totalAccepted, d.totalRejected}, []uint64{2, 1})
}

func Test_Invalid_Command(t *testing.T) {
	d, r := start(t, defaults)
	d.Execute(packed.Command{ID: 100, Args: []byte{1, 2}})
	r.Expect(
		"event Invalid_Command_Received Id=100 Errant_Field_Number=4294967295 Errant_Field=0000000000000002",
		"command_response ...: Length_Error")
	d.Execute(packed.Command{ID: 101})
	r.Expect(
		"event Invalid_Command_Received Id=101 Errant_Field_Number=4294967294 Errant_Field=0000000000000065",
		"command_response id 101: Id_Error")
}

func TestBytesThatDisagreeWithTheLengthField(t *testing.T) {
	packet := testkit.Telecommand(8, 7, 1, 2)
	rejects(t, defaults, packet[:11], "Packet_Too_Small ... Length=5 Length_Bound=6")
	rejects(t, defaults, packet[:6], "Packet_Too_Small ... Length=0 Length_Bound=6")
	rejects(t, defaults, append(packet, 0), "Packet_Too_Large ... Length=7 Length_Bound=6")
}

func TestTheDataBoundGoesUpToTheLargestPacket(t *testing.T) {
	largest := options{maxData: 65536, maxArgs: 255}
	rejects(t, largest, withArguments(65532), "Packet_Too_Large ... Length=65532 Length_Bound=255")
}

func TestCountsWrap(t *testing.T) {
	d, r := start(t, defaults)
	for range 65535 {
		testkit.OK(t, d.packet(testkit.Hex(testkit.A)))
		r.Out.Reset()
	}
	testkit.OK(t, errors.Join(d.packet(testkit.Hex(testkit.A)), d.packet(testkit.Hex(testkit.A))))
	r.Expect("event ...", "data_product Rejected_Packet_Count = 0", "packet Error_Packet (id 100, count 16383, ...",
		"event ...", "data_product Rejected_Packet_Count = 1", "packet Error_Packet (id 100, count 0, ...")
}

func TestAPacketDoesNotAllocate(t *testing.T) {
	d, r := start(t, defaults)
	good, bad := testkit.Telecommand(8, 7, 1, 2, 3, 4), testkit.Hex(testkit.A)
	r.NoAllocation(func() {
		_ = d.packet(good)
		_ = d.packet(bad)
	})
}

func BenchmarkCore(b *testing.B) {
	d, r := start(b, defaults)
	packet := testkit.Telecommand(8, 7, 1, 2, 3, 4)
	r.Benchmark(b, func(int) { _ = d.packet(packet) })
}
