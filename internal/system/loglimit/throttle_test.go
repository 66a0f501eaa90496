package loglimit

import (
	"testing"
	"time"
)

func TestThrottleCountsWhatItHoldsBack(t *testing.T) {
	var throttle Throttle
	now, passed := time.Unix(1000, 0), 0
	for range 100 {
		if _, ok := throttle.Allow(now); ok {
			passed++
		}
	}
	if suppressed, ok := throttle.Allow(now.Add(refill)); passed != burst || !ok || suppressed != 100-burst {
		t.Errorf("%d passed, then one with %d held back (%v)", passed, suppressed, ok)
	}
}
