package timecode

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Usage describes what Parse reads, for a flag's help.
const Usage = "the packets' time `CODE`: cds or cuc, then any of ,offset=BYTES ,epoch=1958|gps|unix|j2000|DATE " +
	",coarse=BYTES ,fine=BYTES ,ticks=N ,leaps=counted|ignored"

var (
	epoch1958 = time.Date(1958, time.January, 1, 0, 0, 0, 0, time.UTC)
	// J2000 is noon in Terrestrial Time.
	epochJ2000 = time.Date(2000, time.January, 1, 11, 58, 55, 816e6, time.UTC)
)

// taiAheadOfGPS is how many leap seconds UTC had taken by the GPS epoch.
const taiAheadOfGPS = 19

// Parse reads a code such as "cds" or "cuc,offset=0,coarse=4,fine=2,epoch=gps".
func Parse(text string) (*Code, error) {
	terms := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r == ',' || r == ' ' })
	if len(terms) == 0 || (terms[0] != "cuc" && terms[0] != "cds") {
		return nil, fmt.Errorf("%q is not a time code: "+
			"start with cds or cuc, as in cds or cuc,coarse=4,fine=2,epoch=gps", text)
	}
	o := options{daySegmented: terms[0] == "cds", coarse: 4, fine: 2, epoch: "1958"}
	if o.daySegmented {
		o.coarse = 2
	}
	for _, term := range terms[1:] {
		key, value, _ := strings.Cut(term, "=")
		if err := o.set(key, value); err != nil {
			return nil, fmt.Errorf("%s: %w", term, err)
		}
	}
	return o.code()
}

// options are a code's terms as they were typed, or their defaults.
type options struct {
	daySegmented         bool
	offset, coarse, fine int
	epoch                string
	ticks                int    // 0 if not given
	leaps                string // "" if not given
}

var optionNames = []string{"offset", "epoch", "coarse", "fine", "ticks", "leaps"}

func (o *options) set(key, value string) (err error) {
	switch key {
	case "offset":
		o.offset, err = numeral.ParseWithin(value, 0, packed.MaxDataSize-1)
	case "coarse":
		o.coarse, err = numeral.ParseWithin(value, 1, 5)
	case "fine":
		o.fine, err = numeral.ParseWithin(value, 0, 4)
	case "ticks":
		o.ticks, err = numeral.ParseWithin(value, 1, 1e9)
	case "epoch":
		o.epoch = value
	case "leaps":
		if value != "counted" && value != "ignored" {
			return errors.New("write counted or ignored")
		}
		o.leaps = value
	default:
		return errors.New("there is no such option: " + phrase.Suggest(key, optionNames))
	}
	return err
}

// cdsTicks has the ticks in a second for each width of CDS's last segment: none, microseconds or picoseconds.
var cdsTicks = map[int]uint64{0: 1, 2: 1e6, 4: 1e12}

func (o *options) code() (*Code, error) {
	c := &Code{
		daySegmented: o.daySegmented,
		offset:       o.offset,
		coarse:       o.coarse,
		fine:         o.fine,
		ignoresLeaps: o.leaps == "ignored" || (o.leaps == "" && o.epoch == "unix"),
	}
	switch {
	case o.daySegmented:
		c.ticks = cdsTicks[o.fine]
		legalWidths := (o.coarse == 2 || o.coarse == 3) && c.ticks != 0
		if !legalWidths || o.ticks != 0 || o.leaps != "" {
			return nil, errors.New("cds takes coarse=2 or 3 bytes of days " +
				"and fine=0, 2 or 4 bytes below the millisecond, and no ticks or leaps")
		}
	case o.ticks != 0:
		c.ticks = uint64(o.ticks)
	default:
		c.ticks = 1 << (8 * o.fine)
	}
	err := c.setEpoch(o.epoch)
	return c, err
}

// parseEpoch reads an epoch's name or date, in lower case.
func parseEpoch(name string) (at time.Time, known bool) {
	switch name {
	case "1958", "tai":
		return epoch1958, true
	case "gps":
		return time.Unix(gpsEpoch, 0), true
	case "unix":
		return time.Unix(0, 0), true
	case "j2000":
		return epochJ2000, true
	}
	for _, form := range []string{time.DateOnly, "2006-01-02T15:04:05", time.RFC3339} {
		if at, err := time.Parse(form, strings.ToUpper(name)); err == nil {
			return at, true
		}
	}
	return time.Time{}, false
}

func (c *Code) setEpoch(name string) error {
	at, known := parseEpoch(name)
	switch {
	case !known:
		return fmt.Errorf("epoch=%s: write 1958, gps, unix, j2000, "+
			"or a UTC date such as 2000-01-01 or 2000-01-01T12:00:00Z", name)
	case c.daySegmented && !at.Equal(at.Truncate(24*time.Hour)):
		return fmt.Errorf("epoch=%s: cds counts days, so its epoch must be a midnight", name)
	case c.daySegmented || c.ignoresLeaps:
		c.epoch = at.Unix()
	case at.Equal(epoch1958): // CCSDS's own epoch is in TAI, not UTC.
		c.epoch = at.Unix() - gpsEpoch - taiAheadOfGPS
	default:
		c.epoch = fromUnix(at.Unix())
	}
	c.epochSubseconds = subseconds(uint64(at.Nanosecond()), 1e9)
	return nil
}
