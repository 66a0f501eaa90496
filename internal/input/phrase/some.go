package phrase

import (
	"fmt"
	"strings"
)

// Some lists the first few of some names and counts the rest, as in "A, B and 3 more".
func Some(names []string, shown int) string {
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
