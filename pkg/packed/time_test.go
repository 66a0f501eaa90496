package packed_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestGPSTimeAsUTC(t *testing.T) {
	for seconds, want := range map[uint32]string{
		0:          "1980-01-06T00:00:00Z",
		46828799:   "1981-06-30T23:59:59Z",
		46828800:   "1981-06-30T23:59:60Z",
		46828801:   "1981-07-01T00:00:00Z",
		1167264016: "2016-12-31T23:59:59Z",
		1167264017: "2016-12-31T23:59:60Z",
		1167264018: "2017-01-01T00:00:00Z",
	} {
		if got := (packed.SysTime{Seconds: seconds}).String(); got != want {
			t.Errorf("%d is %s, want %s", seconds, got, want)
		}
	}
}

func TestTimeSurvivesConversion(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		want := time.Unix(315964800+random.Int64N(4e9), random.Int64N(1e9))
		if got, leap := packed.SysTimeOf(want).UTC(); !got.Equal(want) || leap {
			t.Fatalf("%v came back as %v (leap %v)", want.UTC(), got, leap)
		}
	}
}

func TestTimeOutsideTheRangeSaturates(t *testing.T) {
	early, late := packed.SysTimeOf(time.Unix(0, 5)), packed.SysTimeOf(time.Unix(1<<40, 0))
	if early != (packed.SysTime{}) || late.Seconds != math.MaxUint32 {
		t.Errorf("got %v and %v", early, late)
	}
}
