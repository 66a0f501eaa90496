package paramstore

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/coretest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

var sample = paramtable.Assemble(1.5, []byte("0123456789"))

func start(t *testing.T, size int, dumpOnChange bool) (*store, *coretest.Recorder) {
	r := coretest.NewRecorder(t, listsFor(size), 200)
	return newCore(r.Out, r.Catalog, make([]byte, size), dumpOnChange), r
}

// take runs a region to its end, as if every save succeeded.
func (s *store) take(request packed.ParametersRegion, content []byte) outcome {
	result, mustSave := s.region(request, content)
	if mustSave {
		return s.finishSet(request, content, nil)
	}
	return result
}

func (s *store) upload(table []byte) outcome {
	return s.take(newRequest(packed.TableSet, len(table)), table)
}

// loaded returns a store that holds the sample.
func loaded(t *testing.T) (*store, *coretest.Recorder) {
	s, r := start(t, 16, false)
	s.upload(sample)
	r.Out.Reset()
	return s, r
}

func TestConformance(t *testing.T) {
	for _, name := range []string{"paramstore.txt", "paramstore_quiet.txt"} {
		set := settings.New()
		s := newService(set).(*service)
		coretest.Conformance(t, name, set, s.Prepare, func(r *coretest.Recorder) coretest.Inputs {
			c := newCore(r.Out, r.Catalog, make([]byte, s.tableBytes), s.dumpOnChange)
			return coretest.Inputs{
				"start":    coretest.Plain(func([]byte) {}),
				"command":  coretest.Commands(c.Execute),
				"set":      coretest.Plain(func(b []byte) { c.upload(b) }),
				"validate": coretest.Plain(func(b []byte) { c.take(newRequest(packed.TableValidate, len(b)), b) }),
				"get": func(text string) []string {
					length := testkit.Must(strconv.Atoi(text))
					if got := c.take(newRequest(packed.TableGet, length), nil).table; got != nil {
						return []string{fmt.Sprintf("table %x", got)}
					}
					return nil
				},
			}
		})
	}
}

func Test_Nominal_Dump_Parameters(t *testing.T) {
	s, r := loaded(t)
	s.Execute(packed.Command{ID: 200})
	records := r.Expect(
		"packet Stored_Parameters (id 200, count 0, 18 bytes) ... Version=1.5",
		"event Dumped_Parameters",
		"command_response Dump_Parameter_Store (id 200): Success")
	testkit.Equal(t, "the dump", records[0][packed.PacketHeaderSize:], slices.Concat(sample[:2], sample))
}

func Test_Nominal_Table_Upload(t *testing.T) {
	s, r := start(t, 16, true)
	region := newRequest(packed.TableSet, 16)
	region.Region.Address = 77
	s.take(region, sample)
	r.Expect(
		"event Parameter_Table_Updated Address=77 Length=16",
		"packet Stored_Parameters ... Version=1.5",
		"event Dumped_Parameters",
		"release Success (16 bytes)")
	testkit.Equal(t, "the table", s.table, sample)
}

func Test_Nominal_Table_Fetch(t *testing.T) {
	s, r := loaded(t)
	testkit.Equal(t, "the table", s.take(newRequest(packed.TableGet, 16), nil).table, sample)
	r.Expect("event Parameter_Table_Fetched Address=0 Length=16", "release Success (16 bytes)")
}

func Test_Table_Upload_Length_Error(t *testing.T) {
	s, r := loaded(t)
	s.upload(paramtable.Assemble(2, make([]byte, 11)))
	r.Expect(
		"event Memory_Region_Length_Mismatch ...Length=17 ...Operation=Set Expected_Length=16",
		"release Length_Error (17 bytes)")
	testkit.Equal(t, "the table", s.table, sample)
}

func Test_Table_Upload_Crc_Error(t *testing.T) {
	s, r := loaded(t)
	s.upload(make([]byte, 16))
	r.Expect(
		"event Memory_Region_Crc_Invalid ... Header.Crc_Table=0 Header.Version=0 Computed_Crc=43370",
		"release Crc_Error (16 bytes)")
	testkit.Equal(t, "the table", s.table, sample)
}

func Test_Table_Validate_Unimplemented(t *testing.T) {
	s, r := start(t, 16, true)
	s.take(newRequest(packed.TableValidate, 16), sample)
	r.Expect("event Table_Validation_Not_Supported Address=0 Length=16", "release Parameter_Error (16 bytes)")
	testkit.Equal(t, "the table", s.table, make([]byte, 16))
}

func Test_Table_Fetch_Length_Error(t *testing.T) {
	s, r := loaded(t)
	testkit.Equal(t, "the table", s.take(newRequest(packed.TableGet, 15), nil).table, nil)
	r.Expect(
		"event Memory_Region_Length_Mismatch ...Operation=Get Expected_Length=16",
		"release Length_Error (15 bytes)")
}

func Test_No_Dump_On_Change(t *testing.T) {
	s, r := start(t, 16, false)
	s.upload(sample)
	r.Expect("event Parameter_Table_Updated ...", "release Success (16 bytes)")
}

func Test_Invalid_Command(t *testing.T) {
	s, r := loaded(t)
	s.Execute(packed.Command{ID: 200, Args: []byte{1}})
	r.Expect(
		"event Invalid_Command_Received Id=200 Errant_Field_Number=4294967295 Errant_Field=0000000000000001",
		"command_response ...: Length_Error")
}

func TestTheLargestTableIsDumpedAsPacketsThatJoinUp(t *testing.T) {
	s, r := start(t, paramtable.MaxBytes, true)
	body := testkit.Noise(rand.New(rand.NewPCG(1, 1)), paramtable.MaxBytes-packed.TableHeaderSize)
	large := paramtable.Assemble(3, body)
	s.upload(large)
	var joined []byte
	next := packed.SequenceCount(0)
	for record := range component.Packet.Split(r.Out.Records(component.Packet)) {
		var packet packed.Packet
		testkit.Must(packet.Decode(record))
		testkit.Equal(t, "the sequence count", packet.SequenceCount, next)
		joined = append(joined, packet.Buffer...)
		next = next.Next()
	}
	if !bytes.Equal(joined, slices.Concat(large[:2], large)) || next != 842 {
		t.Errorf("%d packets hold %d bytes that are not the CRC and the table", next, len(joined))
	}
}
