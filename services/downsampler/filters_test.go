package downsampler

import (
	"fmt"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func FuzzFilters(f *testing.F) {
	f.Add("11:10,0x7FF:0")
	f.Add("3:1,3:2")
	f.Fuzz(func(t *testing.T, text string) {
		var list, again filterList
		if list.parse(text) != nil {
			return
		}
		for _, listed := range list.filters {
			testkit.OK(t, again.parse(fmt.Sprintf("%d:%d", listed.apid, listed.factor)))
		}
		testkit.Equal(t, "the filters, read again", again.filters, list.filters)
	})
}
