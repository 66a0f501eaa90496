package timecode

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Usage describes what Parse reads, for a flag's help.
const Usage = "the packets' time `CODE`: cds or cuc, then any of ,offset=BYTES ,epoch=1958|gps|unix|j2000|DATE " +
	",coarse=BYTES ,fine=BYTES ,fine-bits=N ,ticks=N ,unit=ms|us ,leaps=counted|ignored ,apid=N-M; " +
	"or parameter=NAME for a time in XTCE"

var (
	epoch1958 = time.Date(1958, time.January, 1, 0, 0, 0, 0, time.UTC)
	// J2000 is noon in Terrestrial Time.
	epochJ2000 = time.Date(2000, time.January, 1, 11, 58, 55, 816e6, time.UTC)
)

// taiAheadOfGPS is how many leap seconds UTC had taken by the GPS epoch.
const taiAheadOfGPS = 19

// Parse reads a code such as "cds", "cuc,offset=0,coarse=4,fine=2,epoch=gps" or "parameter=Stamp,apid=5-9".
func Parse(text string) (*Code, error) {
	terms := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
	o := options{coarse: 4, fine: 2, epoch: "1958", given: map[string]bool{}}
	if len(terms) == 0 || !o.setKind(terms[0]) {
		return nil, fmt.Errorf("%q is not a time code: start with cds or cuc, or with parameter=NAME, "+
			"as in cds or cuc,coarse=4,fine=2,epoch=gps", text)
	}
	previous := ""
	for _, term := range terms[1:] {
		key, value, hasValue := strings.Cut(strings.ToLower(term), "=")
		if previous == "apid" && !hasValue { // A list of APIDs goes on: apid=1,5-9.
			key, value = previous, term
		}
		if err := o.set(key, value); err != nil {
			return nil, fmt.Errorf("%s: %w", term, err)
		}
		previous = key
	}
	return o.code()
}

// options are a code's terms as they were typed, or their defaults.
type options struct {
	daySegmented         bool
	parameter            string
	offset, coarse, fine int
	fineBits, ticks      int
	perSecond            uint64 // 0 for seconds
	epoch, leaps         string
	apids                *byapid.Set

	given map[string]bool // by option
}

var optionNames = []string{"offset", "epoch", "coarse", "fine", "fine-bits", "ticks", "unit", "leaps", "apid"}

// unitsPerSecond has the values of unit=.
var unitsPerSecond = map[string]uint64{"s": 0, "ms": 1e3, "us": 1e6}

const (
	maxSecondsBytes = 5
	maxCountBytes   = 8 // of a count that is not of seconds
	maxFineBytes    = 4
)

// setKind reads the first term, and reports whether it is one that may come first.
func (o *options) setKind(term string) bool {
	key, name, _ := strings.Cut(term, "=")
	switch {
	case strings.EqualFold(term, "cuc"):
	case strings.EqualFold(term, "cds"):
		o.daySegmented = true
		o.coarse = 2
	case strings.EqualFold(key, "parameter") && name != "":
		o.parameter = name
	default:
		return false
	}
	return true
}

func (o *options) set(key, value string) (err error) {
	if o.parameter != "" && key != "apid" {
		return errors.New("a parameter has its own place, scale and epoch, so only apid= may follow it")
	}
	key = strings.ReplaceAll(key, "_", "-")
	o.given[key] = true
	switch key {
	case "offset":
		o.offset, err = numeral.ParseWithin(value, 0, packed.MaxDataSize-1)
	case "coarse":
		o.coarse, err = numeral.ParseWithin(value, 1, maxCountBytes)
	case "fine":
		o.fine, err = numeral.ParseWithin(value, 0, maxFineBytes)
	case "fine-bits":
		o.fineBits, err = numeral.ParseWithin(value, 0, 8*maxFineBytes)
	case "ticks":
		o.ticks, err = numeral.ParseWithin(value, 1, 1e9)
	case "unit":
		perSecond, known := unitsPerSecond[value]
		if !known {
			return errors.New("write s, ms or us")
		}
		o.perSecond = perSecond
	case "epoch":
		o.epoch = value
	case "leaps":
		if value != "counted" && value != "ignored" {
			return errors.New("write counted or ignored")
		}
		o.leaps = value
	case "apid":
		if o.apids == nil {
			o.apids = new(byapid.Set)
		}
		return o.apids.AddList(value)
	default:
		return errors.New("there is no such option: " + phrase.Suggest(key, optionNames))
	}
	return err
}

func (o *options) code() (*Code, error) {
	c := &Code{
		daySegmented: o.daySegmented,
		offset:       o.offset,
		coarse:       o.coarse,
		fine:         o.fine,
		parameter:    o.parameter,
		apids:        o.apids,
		placed:       o.given["offset"] || o.given["apid"] || o.parameter != "",
		ignoresLeaps: o.leaps == "ignored" || (o.leaps == "" && o.epoch == "unix"),
	}
	var err error
	switch {
	case o.daySegmented:
		err = o.layOutDays(c)
	case o.perSecond != 0:
		err = o.layOutCount(c)
	default:
		err = o.layOutSeconds(c)
	}
	if err != nil {
		return nil, err
	}
	err = c.setEpoch(o.epoch)
	return c, err
}

// cdsTicks has the ticks in a second for each width of CDS's last segment: none, microseconds or picoseconds.
var cdsTicks = map[int]uint64{0: 1, 2: 1e6, 4: 1e12}

func (o *options) layOutDays(c *Code) error {
	c.ticks = cdsTicks[o.fine]
	legalWidths := (o.coarse == 2 || o.coarse == 3) && c.ticks != 0
	switch {
	case !legalWidths || o.given["ticks"] || o.given["leaps"]:
		return errors.New("cds takes coarse=2 or 3 bytes of days " +
			"and fine=0, 2 or 4 bytes below the millisecond, and no ticks or leaps")
	case o.given["fine-bits"] || o.given["unit"]:
		return errors.New("fine-bits and unit are for cuc: cds always counts days and milliseconds")
	}
	return nil
}

// layOutCount is for a single count of milliseconds or microseconds.
func (o *options) layOutCount(c *Code) error {
	hasFraction := o.given["fine"] && o.fine != 0 || o.fineBits != 0 || o.given["ticks"]
	if hasFraction {
		return errors.New("a count of ms or us has no fraction: " +
			"give its size as coarse=BYTES, and no fine, fine-bits or ticks")
	}
	c.fine = 0
	c.perSecond = o.perSecond
	return nil
}

func (o *options) layOutSeconds(c *Code) error {
	if o.coarse > maxSecondsBytes {
		return fmt.Errorf("coarse=%d: seconds take at most %d bytes: for a count of something finer, add unit=ms or us",
			o.coarse, maxSecondsBytes)
	}
	if o.given["fine-bits"] {
		if o.given["fine"] && 8*o.fine < o.fineBits {
			return fmt.Errorf("fine-bits=%d does not fit fine=%d bytes: leave fine out", o.fineBits, o.fine)
		}
		c.fine = (o.fineBits + 7) / 8
		c.spareBits = 8*c.fine - o.fineBits
	}
	c.ticks = 1 << (8*c.fine - c.spareBits)
	if o.given["ticks"] {
		c.ticks = uint64(o.ticks)
	}
	return nil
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
