package framing

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

const (
	headerSize = packed.PrimaryHeaderSize
	// commonSize is the longest packet that Adamant's buffers hold. Few of the headers in noise declare so little.
	commonSize = headerSize + packed.DefaultDataSize
	// modestSize is the longest packet that is believed on looks alone.
	modestSize = 8 << 10
)

func versionOf(header []byte) byte { return header[0] >> 5 }

func unsegmented(header []byte) bool { return header[2]>>6 == byte(packed.Unsegmented) }

// isFill reports whether a header is one byte six times over, as padding is.
func isFill(header []byte) bool {
	return header[0] == header[1] && string(header[:5]) == string(header[1:6])
}
