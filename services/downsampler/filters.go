package downsampler

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// filterList gathers the downsample list from flags and files.
type filterList struct {
	filters []filter
	origins map[packed.APID]string // where each APID was listed
	names   map[string]bool        // of the data products, in lower case
}

func (l *filterList) add(f filter, origin string) error {
	if l.origins == nil {
		l.origins = map[packed.APID]string{}
		l.names = map[string]bool{}
	}
	if earlier, listed := l.origins[f.apid]; listed {
		return fmt.Errorf("APID %d is a duplicate, as %s lists it already: remove one of them", f.apid, earlier)
	}
	name := strings.ToLower(f.productName())
	if l.names[name] {
		return fmt.Errorf("two APIDs would have the data product %s: change one packet_name", f.productName())
	}
	l.origins[f.apid] = origin
	l.names[name] = true
	l.filters = append(l.filters, f)
	return nil
}

// parse adds APID:FACTOR, or several with commas between them.
func (l *filterList) parse(text string) error {
	for pair := range strings.SplitSeq(text, ",") {
		left, right, _ := strings.Cut(pair, ":")
		apid, badAPID := numeral.ParseWithin(left, 0, int(packed.MaxAPID))
		factor, badFactor := numeral.ParseWithin(right, 0, math.MaxUint16)
		if badAPID != nil || badFactor != nil {
			return fmt.Errorf("%q is not a filter: "+
				"write APID:FACTOR, with an APID of 0 to 2047 and a factor of 0 to 65535, such as 11:10", pair)
		}
		if err := l.add(filter{apid: packed.APID(apid), factor: uint16(factor)}, "the filter "+pair); err != nil {
			return err
		}
	}
	return nil
}

// read adds a file in Adamant's format.
func (l *filterList) read(path string, problems, notices *textfile.Problems) {
	root := yamlfile.Load(path, problems, notices).Map("description", "downsampled_packets")
	if !root.Has("downsampled_packets") {
		root.Need("downsampled_packets") // The key may have no value, but it must be there.
	}
	for _, item := range root.Get("downsampled_packets").Items() {
		before := problems.Count()
		keys := item.Map("apid", "filter_factor", "packet_name", "description")
		f := filter{
			apid:        packed.APID(keys.Need("apid").Int(0, int(packed.MaxAPID))),
			factor:      uint16(keys.Need("filter_factor").Int(0, math.MaxUint16)),
			name:        keys.Get("packet_name").Word(),
			description: keys.Get("description").Word(),
		}
		if problems.Count() == before && item.Present() {
			item.Check(l.add(f, item.Place().String()))
		}
	}
}

func (l *filterList) sort() {
	slices.SortFunc(l.filters, func(a, b filter) int { return cmp.Compare(a.apid, b.apid) })
}
