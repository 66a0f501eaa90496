package inspect

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// WriteTable writes the report for a person.
func (r *Report) WriteTable(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "APID\tpackets\tbytes\tsize\tgaps\tmissing\trepeats\tCRC holds\t")
	for _, a := range r.APIDs {
		fmt.Fprintf(table, "%d\t%d\t%d\t%s\t%d\t%d\t%d\t%s\t%s\n",
			a.APID, a.Packets, a.Bytes, a.sizeText(), a.Gaps, a.Missing, a.Repeats, a.crcText(), a.note())
	}
	fmt.Fprintf(table, "\n%s, %s; %d bytes of packets, %s skipped\n",
		phrase.Count(r.Packets, "packet"), r.framingText(), r.Bytes, phrase.Count(r.SkippedBytes, "byte"))
	return table.Flush()
}

func (r *Report) framingText() string {
	if r.Sync == "" {
		return "bare"
	}
	return "behind the sync pattern " + r.Sync
}

func (a APID) sizeText() string {
	if a.MaxBytes > a.MinBytes {
		return fmt.Sprintf("%d-%d", a.MinBytes, a.MaxBytes)
	}
	return fmt.Sprint(a.MinBytes)
}

func (a APID) crcText() string {
	switch a.CRCValid {
	case a.Packets:
		return "yes"
	case 0:
		return "no"
	}
	return fmt.Sprintf("%d of %d", a.CRCValid, a.Packets)
}

// note follows the last column, so it brings its own margin.
func (a APID) note() string {
	switch {
	case a.Idle:
		return "  idle"
	case a.Telecommands > 0:
		return "  " + phrase.Count(a.Telecommands, "telecommand")
	}
	return ""
}
