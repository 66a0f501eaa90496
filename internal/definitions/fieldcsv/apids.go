package fieldcsv

import (
	"errors"
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// pairsShown is how many pairs of a file and its --apid a message lists.
const pairsShown = 4

// apids reads a row's apid, which is one or a range. It returns nil if the cell is empty, and after a mistake.
// A list is not taken, as 1,024 may be one number.
func (r rowReader) apids() *byapid.Set {
	text := r.cells[apidColumn]
	if text == "" {
		return nil
	}
	apids := new(byapid.Set)
	if apid, err := r.whole(apidColumn, 0, int(packed.MaxAPID)); err == nil {
		apids.Add(packed.APID(apid))
		return apids
	}
	if strings.Contains(text, ",") || apids.AddList(text) != nil {
		r.problems.Addf(r.place, "apid: %q is not an APID: write a number from 0 to %d, or a range such as 5-9",
			text, packed.MaxAPID)
		return nil
	}
	return apids
}

// pairAPIDs gives each table that names no APID the next --apid.
//
// The user may give one for every CSV, or only for those that need one. Any other number could pair a file with
// an APID that was meant for another.
func pairAPIDs(tables []*table, reading dictionary.Reading) {
	var needy []*table
	for _, t := range tables {
		if t.ownAPIDs() == nil {
			needy = append(needy, t)
		}
	}
	given := reading.APIDs
	takers := needy
	if len(given) >= len(tables) {
		takers = tables
	} else if len(given) > len(needy) && len(needy) > 0 {
		reading.Problems.Addf(needy[0].place(), "there are %s for %d CSVs, of which %d have no column apid: "+
			"give one for each of those, in order",
			phrase.Count(len(given), "value of --apid"), len(tables), len(needy))
		return
	}

	paired := takers[:min(len(takers), len(given))]
	for i, t := range paired {
		t.take(&given[i], reading.Problems)
	}
	reportPairing(paired, takers[len(paired):], reading)
}

// take gives a table an --apid, which must agree with any that it names.
func (t *table) take(given *byapid.Set, problems *textfile.Problems) {
	switch own := t.ownAPIDs(); {
	case own == nil:
		t.packets[0].apids = given
	case *own != *given:
		problems.Addf(t.place(), "its column apid says %s, and its --apid says %s: "+
			"give --apid only for a CSV that has no such column", own, given)
	}
}

// reportPairing reports the tables and the values of --apid that are left over, and a pairing by an order that
// the user did not choose.
func reportPairing(paired, unpaired []*table, reading dictionary.Reading) {
	var pairs []string
	inFolder := false
	for i, t := range paired {
		inFolder = inFolder || t.Folder != ""
		if i < pairsShown {
			pairs = append(pairs, fmt.Sprintf("; --apid %s went to %s", &reading.APIDs[i], t.Path))
		}
	}
	pairing := strings.Join(pairs, "")

	missing := reading.Problems
	if reading.Checking {
		missing = reading.Notices
	}
	for _, t := range unpaired {
		missing.Addf(t.place(), "a CSV does not say which packets it describes: "+
			"add a column apid, or give --apid N once for each such CSV, in order%s", pairing)
	}
	if len(reading.APIDs) > len(paired) {
		reading.Notices.Add(errors.New("an --apid is left over and has no effect: " +
			"it is only for a CSV with no column apid" + pairing))
	}
	if inFolder && len(paired) > 1 {
		reading.Notices.Add(errors.New("the CSVs of a folder take their APIDs in order of name" + pairing))
	}
}
