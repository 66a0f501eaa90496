package downsampler

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/coretest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func start(t testing.TB, filters ...filter) (*downsampler, *coretest.Recorder) {
	r := coretest.NewRecorder(t, listsFor(filters), 300)
	return newCore(r.Out, r.Catalog, filters), r
}

// pattern sends n packets, and returns a 1 for each that passed unchanged and a 0 for each that did not.
func pattern(t *testing.T, d *downsampler, r *coretest.Recorder, apid packed.APID, n int) string {
	var passed []byte
	for range n {
		packet := testkit.SpacePacket(apid, 0, []byte{1}) // The sequence count stays 0: only arrivals matter.
		testkit.OK(t, d.packet(packet))
		if bytes.Equal(r.Out.Records(component.SpacePacket), packet) {
			passed = append(passed, '1')
		} else {
			passed = append(passed, '0')
		}
		r.Out.Reset()
	}
	return string(passed)
}

func modify(apid packed.APID, factor uint16) packed.Command {
	return packed.Command{ID: 300, Args: packed.FilterFactorCommand{APID: apid, FilterFactor: factor}.Append(nil)}
}

func TestConformance(t *testing.T) {
	set := settings.New()
	s := newService(set).(*service)
	coretest.Conformance(t, "downsampler.txt", set, s.Prepare, func(r *coretest.Recorder) coretest.Inputs {
		d := newCore(r.Out, r.Catalog, s.list.filters)
		return coretest.Inputs{
			"start":   coretest.Plain(func([]byte) { d.setUp() }),
			"packet":  coretest.Packets(t, d.packet),
			"command": coretest.Commands(d.Execute),
		}
	})
}

func Test_Downsampler_Packet(t *testing.T) {
	d, r := start(t,
		filter{apid: 1, factor: 0},
		filter{apid: 2, factor: 1},
		filter{apid: 3, factor: 3, name: "Attitude"})
	d.setUp()
	r.Expect(
		"data_product Total_Packets_Filtered = 0",
		"data_product Total_Packets_Passed = 0",
		"data_product Apid_1_Filter_Factor = 0",
		"data_product Apid_2_Filter_Factor = 1",
		"data_product Attitude_Filter_Factor = 3")
	for apid, want := range map[packed.APID]string{1: "0000000", 2: "1111111", 3: "1001001", 4: "1111111"} {
		testkit.Equal(t, fmt.Sprint("APID ", apid), pattern(t, d, r, apid, 7), want)
	}
	testkit.OK(t, errors.Join(d.packet(testkit.Numbered(1, 0)), d.packet(testkit.Numbered(2, 0))))
	r.Expect(
		"data_product Total_Packets_Filtered = 12",
		"space_packet telemetry APID 2, ...",
		"data_product Total_Packets_Passed = 18")
}

func Test_Modify_Filter_Factor(t *testing.T) {
	d, r := start(t, filter{apid: 3, factor: 3})
	testkit.Equal(t, "before", pattern(t, d, r, 3, 2), "10")
	d.Execute(modify(3, 2))
	r.Expect(
		"event Modified_Factor_Filter Apid=3 Filter_Factor=2",
		"data_product Apid_3_Filter_Factor = 2",
		"command_response Modify_Filter_Factor (id 300): Success")
	testkit.Equal(t, "after", pattern(t, d, r, 3, 4), "1010")
	d.Execute(modify(4, 2))
	r.Expect("event Factor_Filter_Change_Failed_Invalid_Apid Apid=4 Filter_Factor=2", "command_response ...: Failure")
	testkit.Equal(t, "an APID that is not listed", pattern(t, d, r, 4, 2), "11")
}

func Test_Invalid_Command(t *testing.T) {
	d, r := start(t)
	d.Execute(packed.Command{ID: 300, Args: []byte{1}})
	r.Expect(
		"event Invalid_Command_Received Id=300 Errant_Field_Number=4294967295 Errant_Field=0000000000000001",
		"command_response ...: Length_Error")
}

func TestAnArgumentOutOfRangeIsReportedBigEndian(t *testing.T) {
	d, r := start(t)
	d.Execute(modify(0x0901, 1))
	r.Expect(
		"event Invalid_Command_Received Id=300 Errant_Field_Number=1 Errant_Field=0000000000000901",
		"command_response ...: Validation_Error")
}

func TestTheCadenceIsExactForever(t *testing.T) {
	d, r := start(t, filter{apid: 3, factor: 3})
	if pattern(t, d, r, 3, 3*45000) != strings.Repeat("100", 45000) {
		t.Error("the cadence slipped")
	}
	testkit.OK(t, d.packet(testkit.Numbered(3, 0)))
	testkit.OK(t, d.packet(testkit.Numbered(3, 0)))
	r.Expect(
		"space_packet ...",
		"data_product Total_Packets_Passed = 45001",
		fmt.Sprint("data_product Total_Packets_Filtered = ", 90001-65536))
}

func TestAnEmptyListPassesPacketsOfAnySize(t *testing.T) {
	d, r := start(t)
	testkit.OK(t, d.packet(testkit.SpacePacket(5, 0, make([]byte, packed.MaxDataSize))))
	r.Expect("space_packet telemetry APID 5, count 0, 65542 bytes", "data_product Total_Packets_Passed = 1")
}

func TestAPacketDoesNotAllocate(t *testing.T) {
	d, r := start(t, filter{apid: 3, factor: 2})
	packet := testkit.Numbered(3, 0)
	r.NoAllocation(func() {
		_ = d.packet(packet) // One passes, and the other is held back.
		_ = d.packet(packet)
	})
}

func benchmarkList(b *testing.B, listed int) {
	var filters []filter
	var packets [64][]byte
	for apid := range listed {
		filters = append(filters, filter{apid: packed.APID(apid), factor: 2})
	}
	for i := range packets {
		packets[i] = testkit.SpacePacket(packed.APID(i*listed/len(packets)), 0, make([]byte, 4))
	}
	d, r := start(b, filters...)
	r.Benchmark(b, func(i int) { _ = d.packet(packets[i/2%len(packets)]) })
}

func BenchmarkCore(b *testing.B)     { benchmarkList(b, 1) }
func BenchmarkLongList(b *testing.B) { benchmarkList(b, 2048) }
