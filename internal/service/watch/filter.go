package watch

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	minInterval   = 10 * time.Millisecond
	maxNamesBytes = 64 << 10
)

// filter is a WatchRequest, made quick to apply.
type filter struct {
	decoder    present.Decoder
	connectors [component.Connectors]bool
	reports    bool
	names      *regexp.Regexp // nil passes all
	named      [component.Connectors][]bool
	apids      *byapid.Set // nil passes all
	interval   time.Duration
}

func newFilter(request *pb.WatchRequest, decoder present.Decoder) (*filter, error) {
	all := len(request.GetConnectors()) == 0
	f := &filter{decoder: decoder, reports: all, interval: request.GetSampleInterval().AsDuration()}
	for c := range component.Connectors {
		f.connectors[c] = all
	}
	for _, name := range request.GetConnectors() {
		if c, known := component.ParseConnector(name); known {
			f.connectors[c] = true
		} else if f.reports = true; name != present.ReportConnector {
			return nil, fmt.Errorf("there is no connector %q: %s", name, phrase.Suggest(name, append(component.ConnectorNames(), present.ReportConnector)))
		}
	}
	for _, apid := range request.GetApids() {
		if apid > uint32(packed.MaxAPID) {
			return nil, fmt.Errorf("%d is not an APID: give 0 to %d", apid, packed.MaxAPID)
		}
		if f.apids == nil {
			f.apids = new(byapid.Set)
		}
		f.apids.Add(packed.APID(apid))
	}
	if f.interval != 0 && f.interval < minInterval {
		return nil, fmt.Errorf("a sample interval of %v is too short: give %v or more", f.interval, minInterval)
	}
	return f, f.setNames(request.GetNames())
}

func (f *filter) setNames(patterns []string) (err error) {
	if len(patterns) == 0 {
		return nil
	}
	joined := strings.Join(patterns, "\n")
	if len(joined) > maxNamesBytes {
		return fmt.Errorf("the names take over %d bytes: use wildcards, or watch them all", maxNamesBytes)
	}
	expression := strings.NewReplacer(`\*`, ".*", `\?`, ".", "\n", "|").Replace(regexp.QuoteMeta(joined))
	if f.names, err = regexp.Compile("(?i)^(?:" + expression + ")$"); err != nil {
		return err
	}
	for c, items := range f.decoder.Catalog {
		for _, item := range items.List {
			f.named[c] = append(f.named[c], f.names.MatchString(item.Name))
		}
	}
	return nil
}

// streams reports whether a connector's records are sent as they come.
func (f *filter) streams(c component.Connector) bool {
	return f.connectors[c] && (c != component.DataProduct || f.interval == 0)
}

func (f *filter) passes(c component.Connector, record []byte) bool {
	switch {
	case !f.connectors[c]:
		return false
	case c == component.SpacePacket:
		return f.apids == nil && f.names == nil || f.apids != nil && f.apids.Has(packed.APIDOf(record))
	case f.names == nil:
		return true
	case c == component.Event || c == component.DataProduct || c == component.Packet:
		return f.named[c][c.ID(record)-f.decoder.Catalog[c].Base]
	}
	return f.names.MatchString(f.decoder.Name(c, record))
}

func (f *filter) passesDecoded(output *pb.Output) bool {
	wanted := f.connectors[component.CommandResponse]
	if output.GetReport() != nil {
		wanted = f.reports
	}
	return wanted && (f.names == nil || f.names.MatchString(output.GetName()))
}
