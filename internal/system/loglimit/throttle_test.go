package loglimit

import (
	"testing"
	"time"
)

func TestThrottleCountsWhatItHoldsBack(t *testing.T) {
	var throttle Throttle
	now := time.Unix(1000, 0)
	passed := 0
	for range 100 {
		if _, ok := throttle.Allow(now); ok {
			passed++
		}
	}
	suppressed, ok := throttle.Allow(now.Add(refill))
	if passed != burst || !ok || suppressed != 100-burst {
		t.Errorf("%d passed, then one with %d held back (%v)", passed, suppressed, ok)
	}
}
