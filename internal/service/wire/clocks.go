package wire

import (
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"
)

// errClockStepped ends a stream when either end's clock is stepped.
//
// A deadline crosses a wire as a time of day. If the receiver's clock is set back a minute while a batch
// is on its way, its commands would gain that minute. The next stream measures the skew afresh,
// and the deadlines that were on their way are sent again in the new time.
var errClockStepped = status.Error(codes.Unavailable, "a system clock was stepped, so the stream begins again")

// skewOf returns how far the peer's clock is ahead, if that is surely over a tenth of the deadline.
//
// The peer read its clock at some moment between sent and received, so the answer can be wrong by half
// the round trip. That much is allowed for, or a slow network would be reported as a wrong clock.
func (w *Wire) skewOf(peerTime *timestamppb.Timestamp, sent, received time.Time) time.Duration {
	if peerTime == nil {
		return 0
	}
	halfTrip := received.Sub(sent) / 2
	skew := peerTime.AsTime().Sub(sent.Add(halfTrip))
	if skew.Abs()-halfTrip <= w.config.Deadline/10 {
		return 0
	}
	return skew.Round(time.Millisecond)
}
