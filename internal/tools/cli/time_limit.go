package cli

import (
	"context"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
)

// timeLimit is the --for of a verb that otherwise runs until it is interrupted.
type timeLimit time.Duration

func (l *timeLimit) declare(set *settings.Set) {
	set.Duration((*time.Duration)(l), "for", time.Millisecond, 365*24*time.Hour, "end after this `TIME`")
}

// apply cancels and sets no deadline, which gRPC would pass on for a service to enforce.
func (l timeLimit) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	if l > 0 {
		timer := time.AfterFunc(time.Duration(l), cancel)
		context.AfterFunc(ctx, func() { timer.Stop() })
	}
	return ctx, cancel
}
