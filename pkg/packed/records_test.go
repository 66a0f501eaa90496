package packed_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// sample is one record with its bytes, worked out from the layout in Adamant's documents.
type sample struct {
	name      string
	packed    []byte
	check     func(t *testing.T)
	decode    func(b []byte) (int, error)
	roundTrip func(t *testing.T, b []byte) (decoded bool)
}

type decoder[T any] interface {
	*T
	Decode([]byte) (int, error)
}

func variable[T interface{ Append([]byte) ([]byte, error) }, P decoder[T]](value T, text string) sample {
	return newSample[T, P](value, text, T.Append)
}

func fixed[T interface{ Append([]byte) []byte }, P decoder[T]](value T, text string) sample {
	return newSample[T, P](value, text, func(v T, b []byte) ([]byte, error) { return v.Append(b), nil })
}

func newSample[T any, P decoder[T]](value T, text string, encode func(T, []byte) ([]byte, error)) sample {
	want, _ := hex.DecodeString(text)
	var scratch T
	return sample{
		name:   reflect.TypeOf(value).Name(),
		packed: want,
		decode: P(&scratch).Decode,
		check: func(t *testing.T) {
			// The byte 0xEE stands for a neighbour, which neither may touch.
			encoded, err := encode(value, []byte{0xEE})
			if err != nil || !bytes.Equal(encoded, slices.Concat([]byte{0xEE}, want)) {
				t.Errorf("encoded as %x, %v; want ee%x", encoded, err, want)
			}
			var got T
			n, err := P(&got).Decode(slices.Concat(want, []byte{0xEE}))
			if err != nil || n != len(want) || !reflect.DeepEqual(got, value) {
				t.Errorf("decoded %d bytes as %+v, %v; want %+v", n, got, err, value)
			}
		},
		roundTrip: func(t *testing.T, b []byte) bool {
			var first T
			n, err := P(&first).Decode(b)
			if err != nil {
				return false
			}
			if again, err := encode(first, nil); err != nil || !bytes.Equal(again, b[:n]) {
				t.Fatalf("%T: %x came back as %x, %v", value, b[:n], again, err)
			}
			return true
		},
	}
}

func samples() []sample {
	header := packed.PrimaryHeader{
		Version:         1,
		Type:            packed.Telecommand,
		SecondaryHeader: packed.SecondaryHeaderPresent,
		APID:            0x123,
		SequenceFlag:    packed.LastSegment,
		SequenceCount:   0x1234,
		PacketLength:    1,
	}
	secondary := packed.CommandSecondaryHeader{Reserved: 1, FunctionCode: 3, Checksum: 0xAB}
	both := packed.TelecommandHeader{Primary: header, Secondary: secondary}
	at := packed.SysTime{Seconds: 1000, Subseconds: 1 << 31}
	region := packed.MemoryRegion{Address: 0x0102030405060708, Length: 16}
	set := packed.ParametersRegion{Region: region, Operation: packed.TableSet}
	table := packed.TableHeader{CRC: 0xFFE7, Version: 1}
	const (
		headerHex = "392392340001"
		atHex     = "000003e880000000"
		regionHex = "010203040506070800000010"
	)
	return []sample{
		fixed(header, headerHex),
		fixed(secondary, "83ab"),
		fixed(both, headerHex+"83ab"),
		variable(packed.SpacePacket{Header: header, Data: []byte{7, 8}}, headerHex+"0708"),
		fixed(packed.CommandHeader{Source: 1, ID: 0x203, ArgLength: 4}, "0001020304"),
		variable(packed.Command{Source: 1, ID: 0x203, Args: []byte{9}}, "000102030109"),
		fixed(packed.CommandResponse{Source: 1, Registration: 2, ID: 3, Status: packed.CommandDropped},
			"00010002000305"),
		fixed(packed.DataProductHeader{Time: at, ID: 101, BufferLength: 32}, atHex+"006520"),
		variable(packed.DataProduct{Time: at, ID: 101, Buffer: []byte{0, 1}}, atHex+"0065020001"),
		fixed(packed.EventHeader{Time: at, ID: 102, ParamLength: 3}, atHex+"006603"),
		variable(packed.Event{Time: at, ID: 102, Params: []byte{5}}, atHex+"00660105"),
		fixed(packed.PacketHeader{Time: at, ID: 200, SequenceCount: 16383, BufferLength: 1246},
			atHex+"00c83fff04de"),
		variable(packed.Packet{Time: at, ID: 200, SequenceCount: 2, Buffer: []byte{6}}, atHex+"00c80002000106"),
		fixed(at, atHex),
		fixed(packed.Byte(7), "07"),
		fixed(packed.U16(0x102), "0102"),
		fixed(packed.U32(0x1020304), "01020304"),
		fixed(packed.InvalidCommandInfo{ID: 100, ErrantFieldNumber: packed.ErrantID, ErrantField: 100},
			"0064fffffffe0000000000000064"),
		fixed(packed.InvalidPacketLength{Header: header, Length: -96, LengthBound: 4}, headerHex+"ffffffa000000004"),
		fixed(packed.InvalidPacketXOR8Info{Header: both, ComputedChecksum: 1, ExpectedChecksum: 2},
			headerHex+"83ab0102"),
		fixed(packed.FilterFactorCommand{APID: 2047, FilterFactor: 10}, "07ff000a"),
		fixed(packed.InvalidProductData{ID: 400, ErrantFieldNumber: 2, ErrantField: 3}, "0190000000020000000000000003"),
		fixed(packed.InvalidProductLength{ID: 400, APID: 100, Length: 7}, "019000640007"),
		fixed(region, regionHex),
		fixed(table, "ffe73f800000"),
		fixed(set, regionHex+"01"),
		fixed(packed.RegionRelease{Region: region, Status: packed.TableCRCError}, regionHex+"03"),
		fixed(packed.InvalidRegionCRC{Region: set, Header: table, ComputedCRC: 0x140D}, regionHex+"01ffe73f800000140d"),
		fixed(packed.InvalidRegionLength{Region: set, ExpectedLength: 17}, regionHex+"0100000011"),
	}
}

func TestRecords(t *testing.T) {
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			s.check(t)
			for n := range s.packed {
				if _, err := s.decode(s.packed[:n]); !errors.Is(err, packed.ErrShort) {
					t.Errorf("%d bytes of %d gave %v, want ErrShort", n, len(s.packed), err)
				}
			}
			if allocs := testing.AllocsPerRun(10, func() { _, _ = s.decode(s.packed) }); allocs != 0 {
				t.Errorf("Decode allocates %v times", allocs)
			}
		})
	}
}

func TestEncodingUndoesDecoding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, s := range samples() {
		decoded := 0
		for range 500 {
			b := append(bytes.Clone(s.packed), make([]byte, 300)...)
			for range 3 {
				b[random.IntN(len(s.packed))] = byte(random.Uint32())
			}
			if s.roundTrip(t, b) {
				decoded++
			}
		}
		if decoded < 20 {
			t.Errorf("%s: only %d inputs decoded, too few to show anything", s.name, decoded)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestOutOfRange(t *testing.T) {
	big := make([]byte, packed.MaxDataSize+1)
	ones := bytes.Repeat([]byte{0xFF}, 64)
	for name, err := range map[string]error{
		"long command":       errorOf(packed.Command{Args: big[:256]}.Append(nil)),
		"long event":         errorOf(packed.Event{Params: big[:33]}.Append(nil)),
		"long product":       errorOf(packed.DataProduct{Buffer: big[:33]}.Append(nil)),
		"long packet":        errorOf(packed.Packet{Buffer: big[:1247]}.Append(nil)),
		"long space packet":  errorOf(packed.SpacePacket{Data: big}.Append(nil)),
		"empty space packet": errorOf(packed.SpacePacket{}.Append(nil)),
		"id past the APIDs":  errorOf(packed.Packet{ID: 2048}.AppendSpacePacket(nil)),
		"too much padding":   errorOf(packed.TelecommandPacket{Padding: 128}.Append(nil)),
		"response status":    errorOf(new(packed.CommandResponse).Decode(ones)),
		"event length":       errorOf(new(packed.Event).Decode(ones)),
		"filter APID":        errorOf(new(packed.FilterFactorCommand).Decode(ones)),
		"region length":      errorOf(new(packed.MemoryRegion).Decode(ones)),
	} {
		if !errors.Is(err, packed.ErrRange) {
			t.Errorf("%s: got %v, want ErrRange", name, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	all := samples()
	for _, s := range all {
		f.Add(s.packed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, s := range all {
			s.roundTrip(t, b)
		}
	})
}
