package extractor

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/coretest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func unlogged() doubts { return newDoubtLog(slog.New(slog.DiscardHandler)) }

func load(t testing.TB, path string) (*extractor, *coretest.Recorder) {
	loaded, err := (&definitions.Options{Paths: []string{path}}).Load(func(string) {})
	testkit.OK(t, err)
	r := coretest.NewRecorder(t, listsFor(loaded), 400)
	return newCore(r.Out, r.Catalog, loaded, unlogged()), r
}

// start defines products, each given as the keys of a YAML flow map.
func start(t testing.TB, products ...string) (*extractor, *coretest.Recorder) {
	text := "data_products:\n"
	for _, product := range products {
		text += "- {" + product + "}\n"
	}
	return load(t, testkit.File(t, t.TempDir(), "products.yaml", text))
}

func (e *extractor) send(t testing.TB, data ...string) {
	testkit.OK(t, e.packet(testkit.SpacePacket(1, 0, testkit.Hex(data...))))
}

const (
	count = "name: Count, type: Packed_U16.T, apid: 1, offset: 8, time: packet_time"
	level = "name: Level, type: Packed_Natural.T, apid: 1, offset: 10, time: current_time"
	stamp = "4d7c6d0080000000"
)

func TestConformance(t *testing.T) {
	set := settings.New()
	s := newService(set).(*service)
	coretest.Conformance(t, "extractor.txt", set, s.Prepare, func(r *coretest.Recorder) coretest.Inputs {
		e := newCore(r.Out, r.Catalog, s.definitions, unlogged())
		return coretest.Inputs{
			"start":  coretest.Plain(func([]byte) { e.setUp() }),
			"packet": coretest.Packets(t, e.packet),
		}
	})
}

func Test_Received_Data_Product_Packet(t *testing.T) {
	e, r := start(t, count, level)
	e.send(t, stamp, "0102", "00000007", "ffff")
	records := r.Expect("data_product Count = 258", "data_product Level = 7")
	testkit.Equal(t, "the products", records, [][]byte{
		testkit.Hex(stamp, "0190 02 0102"),
		testkit.Hex("000003e800000000 0191 04 00000007"),
	})

	testkit.OK(t, e.packet(testkit.Numbered(2, 0)))
	r.Expect()
	e.send(t, stamp, "0102", "80000000")
	r.Expect(
		"data_product Count = 258",
		"event Invalid_Extracted_Product_Data Id=401 Errant_Field_Number=1 Errant_Field=0000000080000000")
	e.send(t, stamp, "0102", "000000")
	r.Expect("data_product Count = 258", "event Invalid_Extracted_Product_Length Id=401 Apid=1 Length=12")
	testkit.Equal(t, "the totals", []uint64{e.undefined, e.invalid, e.short}, []uint64{1, 1, 1})
}

func TestPacketTimeNeedsEightDataBytes(t *testing.T) {
	e, r := start(t,
		"name: Early, type: Packed_Byte.T, apid: 1, offset: 0, time: packet_time",
		"name: Now, type: Packed_Byte.T, apid: 1, offset: 0, time: current_time")
	e.send(t, "01020304050607")
	r.Expect("event Invalid_Extracted_Product_Length Id=400 Apid=1 Length=6", "data_product Now = 1")
}

func TestTheLargestPacket(t *testing.T) {
	e, r := start(t, "name: Last, type: Packed_Byte.T, apid: 1, offset: 65535, time: current_time")
	e.send(t, strings.Repeat("00", 65535), "2a")
	r.Expect("data_product Last = 42")
}

func TestBytesThatDisagreeWithTheLengthField(t *testing.T) {
	e, r := start(t, count)
	testkit.Says(t, e.packet(testkit.Numbered(1, 0)[:20]), "14 data bytes and its header declares 64")
	r.Expect()
}

func TestDefaultsArePublishedAtStart(t *testing.T) {
	const (
		little = "name: Little, type: Packed_U16.T_Le, apid: 1, offset: 0, time: current_time"
		bits   = "name: Bits, bit_offset: 4, bit_length: 12, data_type: int, apid: 1, time: current_time"
	)
	e, r := start(t,
		count+`, default_at_set_up: "(Value => 42)"`,
		level,
		little+`, default_at_set_up: "(Value => 16#102#)"`,
		bits+`, default_at_set_up: -6`)
	e.setUp()
	records := r.Expect("data_product Count = 42", "data_product Little = 258", "data_product Bits = -6")
	testkit.Equal(t, "the little-endian bytes", records[1][packed.DataProductHeaderSize:], []byte{2, 1})
}

func TestABitFieldIsRightAlignedInWholeBytes(t *testing.T) {
	field := "name: %s, apid: 1, time: current_time, bit_offset: %d, bit_length: %d, data_type: %s"
	e, r := start(t,
		fmt.Sprintf(field, "A", 0, 3, "uint"),
		fmt.Sprintf(field, "B", 3, 5, "int"),
		fmt.Sprintf(field, "C", 8, 12, "int"),
		fmt.Sprintf(field, "D", 20, 12, "int"))
	e.send(t, "5B00CFFA")
	records := r.Expect("data_product A = 2", "data_product B = -5", "data_product C = 12", "data_product D = -6")
	var values []byte
	for _, record := range records {
		values = append(values, record[packed.DataProductHeaderSize:]...)
	}
	testkit.Equal(t, "the values", values, testkit.Hex("02 fb 000c fffa"))
}

func TestNaNAndInfinityAreInvalid(t *testing.T) {
	e, r := start(t, "name: X, type: Packed_F32.T, apid: 1, offset: 0, time: current_time")
	for _, value := range []string{"7fc00000", "7f800000", "3fc00000"} {
		e.send(t, value)
	}
	r.Expect(
		"event Invalid_Extracted_Product_Data ...7fc00000",
		"event Invalid_Extracted_Product_Data ...7f800000",
		"data_product X = 1.5")
}

func TestAValueOutsideALimitIsStillAProduct(t *testing.T) {
	e, r := start(t, "name: T, type: Packed_U16.T, apid: 1, offset: 0, time: current_time, "+
		"units: K, calibration: {polynomial: [-1, -2]}, "+
		"limits: {warning: {min: -50}, critical: {min: -100, max: 0}}")
	for _, value := range []string{"0001", "0020", "0032"} {
		e.send(t, value)
	}
	r.Expect(
		"data_product T = -3 K (raw 1)",
		"data_product T = -65 K (raw 32) [WARNING]",
		"data_product T = -101 K (raw 50) [CRITICAL]")
}

func TestAnOlderPacketIsKeptInArrivalOrder(t *testing.T) {
	e, r := start(t, count)
	e.send(t, "0000000900000000", "0001")
	e.send(t, "0000000500000000", "0002")
	records := r.Expect("data_product Count = 1", "data_product Count = 2")
	testkit.Equal(t, "the seconds", []byte{records[0][3], records[1][3]}, []byte{9, 5})
}

func TestAPacketDoesNotAllocate(t *testing.T) {
	e, r := load(t, "testdata/models/sample.extracted_products.yaml")
	var packets [][]byte
	for _, apid := range []packed.APID{100, 200, 300, 301, 302, 304, 305, 307} {
		allOnes := testkit.SpacePacket(apid, 0, bytes.Repeat([]byte{0xFF}, 20))
		packets = append(packets, testkit.Numbered(apid, 1), allOnes)
	}
	r.NoAllocation(func() {
		for _, packet := range packets {
			_ = e.packet(packet)
		}
	})
}

func BenchmarkCore(b *testing.B) {
	e, r := start(b, count, "name: Flag, type: Packed_Byte.T, apid: 1, offset: 16, time: current_time")
	packet := testkit.SpacePacket(1, 0, testkit.Hex(stamp, "000102030405060708"))
	r.Benchmark(b, func(int) { _ = e.packet(packet) })
}
