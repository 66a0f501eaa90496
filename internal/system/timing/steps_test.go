package timing

import (
	"strings"
	"testing"
	"time"
)

func TestEachStepIsTakenOnceAndJitterIsNot(t *testing.T) {
	drift := time.Minute
	steps := NewSteps(func() time.Duration { return drift })
	for _, c := range []struct{ move, want time.Duration }{
		{0, 0},
		{-time.Hour, -time.Hour},
		{0, 0},
		{time.Second, time.Second},
		{time.Millisecond, 0},
	} {
		drift += c.move
		if got := steps.Take(); got != c.want {
			t.Errorf("after a move of %v, the step is %v", c.move, got)
		}
	}
}

func TestAPinnedTimeOfDayFollowsTheMonotonicClock(t *testing.T) {
	timeOfDay := time.Now().Round(0).Add(time.Hour)
	pinned := Pin(timeOfDay)
	if !pinned.Round(0).Equal(timeOfDay) || !strings.Contains(pinned.String(), " m=+") {
		t.Errorf("%v was pinned as %v", timeOfDay, pinned)
	}
	if left := Left(pinned, pinned.Add(-time.Minute)); left != time.Minute {
		t.Errorf("%v is left", left)
	}
}
