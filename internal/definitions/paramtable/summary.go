// Package paramtable builds, shows and compares parameter tables: a CRC-16, a 32-bit
// float version, and a body that a packed record lays out.
package paramtable

import (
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
	return &pb.TableSummary{Bytes: uint32(len(table)), Version: &header.Version, Crc: new(uint32(header.CRC)),
		ComputedCrc: new(uint32(computed)), CrcValid: new(err == nil && computed == header.CRC)}
}
