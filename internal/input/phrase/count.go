package phrase

import (
	"fmt"
	"strings"
)

// Count returns, for example, "1 packet" or "2 packets". Before " of ", the first part takes the s.
func Count[N int | int64 | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if head, tail, found := strings.Cut(noun, " of "); found {
		return fmt.Sprintf("%d %ss of %s", n, head, tail)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
