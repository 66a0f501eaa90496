// Package inspect says what a recording holds.
package inspect

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// MaxSkips is how many skips a report lists. All are counted.
const MaxSkips = 10000

// Report is the figures of a recording. Its JSON is what `inspect --json` prints.
type Report struct {
	APIDs        []APID           `json:"apids"`
	Packets      uint64           `json:"packets"`
	Bytes        uint64           `json:"bytes"`
	Framing      string           `json:"framing"`
	Sync         string           `json:"sync,omitempty"`
	SkippedBytes int64            `json:"skipped_bytes"`
	SkipCount    uint64           `json:"skip_count"`
	Skips        []recording.Skip `json:"skips"`
}

// APID is the figures of one APID.
type APID struct {
	APID         packed.APID `json:"apid"`
	Packets      uint64      `json:"packets"`
	Bytes        uint64      `json:"bytes"`
	Missing      uint64      `json:"missing"`
	Gaps         uint64      `json:"gaps"`
	Repeats      uint64      `json:"repeats"`
	MinBytes     int         `json:"min_bytes"`
	MaxBytes     int         `json:"max_bytes"`
	Telecommands uint64      `json:"telecommands"`
	CRCValid     uint64      `json:"crc_valid"` // packets whose trailing CRC-16, or a telecommand's XOR-8, holds
	Idle         bool        `json:"idle"`
}

// AddSkip records a skip that the reader reported.
func (r *Report) AddSkip(skip recording.Skip) {
	if r.SkipCount++; len(r.Skips) < MaxSkips {
		r.Skips = append(r.Skips, skip)
	}
}

// Read fills the report. After an error it holds what came before.
func (r *Report) Read(from *recording.Reader) (err error) {
	var table byapid.Tally
	var sound [packed.MaxAPID + 1]uint64
	for err == nil {
		var packet []byte
		if packet, err = from.Next(); err == nil {
			table.Add(packet)
			if framing.Sound(packet) {
				sound[packed.APIDOf(packet)]++
			}
		}
	}
	r.APIDs, r.Skips = []APID{}, append([]recording.Skip{}, r.Skips...)
	for apid, e := range table.Seen {
		r.APIDs = append(r.APIDs, APID{apid, e.Packets, e.Bytes, e.Missing, e.Gaps, e.Repeats, e.Shortest, e.Longest,
			e.Telecommands, sound[apid], apid == packed.IdleAPID})
		r.Packets, r.Bytes = r.Packets+e.Packets, r.Bytes+e.Bytes
	}
	if r.Framing, r.SkippedBytes = "length", from.Skipped(); len(from.Sync()) > 0 {
		r.Framing, r.Sync = "sync", fmt.Sprintf("%X", from.Sync())
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// WriteTable writes the report for a person.
func (r *Report) WriteTable(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "APID\tpackets\tbytes\tsize\tgaps\tmissing\trepeats\tCRC holds\t")
	for _, a := range r.APIDs {
		size, crc, note := fmt.Sprint(a.MinBytes), fmt.Sprintf("%d of %d", a.CRCValid, a.Packets), ""
		if a.MaxBytes > a.MinBytes {
			size = fmt.Sprintf("%d-%d", a.MinBytes, a.MaxBytes)
		}
		switch a.CRCValid {
		case a.Packets:
			crc = "yes"
		case 0:
			crc = "no"
		}
		if a.Idle {
			note = "  idle"
		} else if a.Telecommands > 0 {
			note = "  " + phrase.Count(a.Telecommands, "telecommand")
		}
		fmt.Fprintf(table, "%d\t%d\t%d\t%s\t%d\t%d\t%d\t%s\t%s\n", a.APID, a.Packets, a.Bytes, size, a.Gaps, a.Missing, a.Repeats, crc, note)
	}
	form := "bare"
	if r.Sync != "" {
		form = "behind the sync pattern " + r.Sync
	}
	fmt.Fprintf(table, "\n%s, %s; %d bytes of packets, %s skipped\n", phrase.Count(r.Packets, "packet"), form, r.Bytes, phrase.Count(r.SkippedBytes, "byte"))
	return table.Flush()
}
