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
	if len(terms) == 0 || terms[0] != "cuc" && terms[0] != "cds" {
		return nil, fmt.Errorf("%q is not a time code: start with cds or cuc, as in cds or cuc,coarse=4,fine=2,epoch=gps", text)
	}
	c := &Code{days: terms[0] == "cds", coarse: 4, fine: 2}
	if c.days {
		c.coarse = 2
	}
	epoch, leaps, ticks := "1958", "", 0
	for _, term := range terms[1:] {
		var err error
		switch key, value, _ := strings.Cut(term, "="); key {
		case "offset":
			c.offset, err = numeral.ParseWithin(value, 0, packed.MaxDataSize-1)
		case "coarse":
			c.coarse, err = numeral.ParseWithin(value, 1, 5)
		case "fine":
			c.fine, err = numeral.ParseWithin(value, 0, 4)
		case "ticks":
			ticks, err = numeral.ParseWithin(value, 1, 1e9)
		case "epoch":
			epoch = value
		case "leaps":
			if leaps = value; leaps != "counted" && leaps != "ignored" {
				err = errors.New("write counted or ignored")
			}
		default:
			err = errors.New("there is no such option: " + phrase.Suggest(key, []string{"offset", "epoch", "coarse", "fine", "ticks", "leaps"}))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", term, err)
		}
	}
	if c.ticks = 1 << (8 * c.fine); ticks > 0 {
		c.ticks = uint64(ticks)
	}
	if c.days {
		if c.coarse < 2 || c.coarse > 3 || c.fine%2 != 0 || ticks > 0 || leaps != "" {
			return nil, errors.New("cds takes coarse=2 or 3 bytes of days and fine=0, 2 or 4 bytes below the millisecond, and no ticks or leaps")
		}
		c.ticks = []uint64{0: 1, 2: 1e6, 4: 1e12}[c.fine]
	}
	c.ignoring = leaps == "ignored" || leaps == "" && epoch == "unix"
	return c, c.setEpoch(epoch)
}

func (c *Code) setEpoch(name string) error {
	at, known := map[string]time.Time{
		"1958": epoch1958, "tai": epoch1958, "gps": time.Unix(gpsEpoch, 0), "unix": time.Unix(0, 0), "j2000": epochJ2000,
	}[name]
	for _, form := range []string{time.DateOnly, "2006-01-02T15:04:05", time.RFC3339} {
		if parsed, err := time.Parse(form, strings.ToUpper(name)); err == nil {
			at, known = parsed, true
		}
	}
	switch {
	case !known:
		return fmt.Errorf("epoch=%s: write 1958, gps, unix, j2000, or a UTC date such as 2000-01-01 or 2000-01-01T12:00:00Z", name)
	case c.days && !at.Equal(at.Truncate(24*time.Hour)):
		return fmt.Errorf("epoch=%s: cds counts days, so its epoch must be a midnight", name)
	case c.days || c.ignoring:
		c.epoch = at.Unix()
	case at.Equal(epoch1958):
		c.epoch = at.Unix() - gpsEpoch - taiAheadOfGPS
	default:
		c.epoch = fromUnix(at.Unix())
	}
	c.fraction = subseconds(uint64(at.Nanosecond()), 1e9)
	return nil
}
