// Package paramtable builds, shows and compares parameter tables: a CRC-16, a 32-bit
// float version, and a body that a packed record lays out.
//
// Start reading at Layout, and then at its Build, Show and Diff. header.go has what needs no layout.
package paramtable

import (
	"fmt"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// MaxBytes is the size of the largest table.
const MaxBytes = 1 << 20

// Summarize returns what a table's header says, and whether its CRC holds.
func Summarize(table []byte) *pb.TableSummary {
	var header packed.TableHeader
	_, err := header.Decode(table)
	computed := packed.TableCRC(table)
	return &pb.TableSummary{
		Bytes:       uint32(len(table)),
		Version:     &header.Version,
		Crc:         new(uint32(header.CRC)),
		ComputedCrc: new(uint32(computed)),
		CrcValid:    new(err == nil && computed == header.CRC),
	}
}

// Assemble puts a header, with the CRC filled in, before a body.
func Assemble(version float32, body []byte) []byte {
	table := append(packed.TableHeader{Version: version}.Append(nil), body...)
	packed.U16(packed.TableCRC(table)).Append(table[:0]) // This overwrites the first two bytes.
	return table
}

// ParseVersion reads a version, which a table holds as a 32-bit float.
func ParseVersion(text string) (float32, error) {
	field := datatype.Field{Kind: datatype.Float, Bits: 32}
	raw, err := field.Parse(text)
	return math.Float32frombits(uint32(raw)), err
}

// VersionText returns a version in the fewest digits that give it back.
func VersionText(summary *pb.TableSummary) string {
	return string(datatype.AppendFloat(nil, float64(summary.GetVersion()), 32))
}

// CRCText returns the CRC in a header, and says so if the content disagrees.
func CRCText(summary *pb.TableSummary) string {
	if summary.GetCrcValid() {
		return fmt.Sprintf("%04X", summary.GetCrc())
	}
	return fmt.Sprintf("%04X (INVALID: the content gives %04X)", summary.GetCrc(), summary.GetComputedCrc())
}

// Describe returns a table's header in words.
func Describe(summary *pb.TableSummary) string {
	return fmt.Sprintf("version %s, CRC %s, %d bytes", VersionText(summary), CRCText(summary), summary.GetBytes())
}
