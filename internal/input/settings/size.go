package settings

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

type sizeUnit struct {
	suffix string
	bytes  int
}

var (
	// binaryUnits are those that FormatSize writes, from the largest.
	binaryUnits = []sizeUnit{{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}}
	// sizeUnits are tried in order. No unit comes first, so that the B of 0x1B is a digit.
	sizeUnits = slices.Concat([]sizeUnit{{"", 1}, {"B", 1}, {"kB", 1e3}, {"MB", 1e6}, {"GB", 1e9}}, binaryUnits)
)

// Size declares a number of bytes within a range, which may end in a unit such as KiB or MB.
func (s *Set) Size(p *int, name string, least, greatest int, usage string) {
	shown := ""
	if *p >= least {
		shown = FormatSize(*p)
	}
	s.Func(name, shown, usage, func(text string) error {
		size, ok := parseSize(text, least, greatest)
		if !ok {
			return fmt.Errorf("%q is not a size from %s to %s", text, FormatSize(least), FormatSize(greatest))
		}
		*p = size
		return nil
	})
}

func parseSize(text string, least, greatest int) (size int, ok bool) {
	for _, unit := range sizeUnits {
		digits, hasUnit := strings.CutSuffix(strings.ToLower(text), strings.ToLower(unit.suffix))
		if !hasUnit {
			continue
		}
		n, err := numeral.ParseWithin(digits, 0, greatest/unit.bytes)
		if err == nil && n*unit.bytes >= least {
			return n * unit.bytes, true
		}
	}
	return 0, false
}

// FormatSize writes a number of bytes as Size reads it.
func FormatSize(n int) string {
	for _, unit := range binaryUnits {
		if n >= unit.bytes && n%unit.bytes == 0 {
			return strconv.Itoa(n/unit.bytes) + unit.suffix
		}
	}
	return strconv.Itoa(n)
}
