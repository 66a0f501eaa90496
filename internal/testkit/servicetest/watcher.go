package servicetest

import (
	"context"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Watcher keeps what a watch is sent after its snapshot.
type Watcher struct {
	testkit.List[*pb.Output]
	Snapshot []*pb.Output
	Missed   testkit.List[uint64]
}

// Follow starts a watch, and returns once it has begun.
func (r Remote) Follow(request *pb.WatchRequest) *Watcher {
	r.T.Helper()
	w := new(Watcher)
	begun, done := make(chan struct{}), make(chan struct{})
	var ended error
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer close(done)
		first := true
		ended = r.Watch(ctx, request, func(response *pb.WatchResponse) {
			if first {
				first = false
				w.Snapshot = response.GetOutputs()
				close(begun)
				return
			}
			w.Add(response.GetOutputs()...)
			if response.GetMissed() > 0 {
				w.Missed.Add(response.GetMissed())
			}
		})
	}()
	r.T.Cleanup(func() {
		cancel()
		<-done
	})
	select {
	case <-begun:
	case <-done:
		r.T.Fatal(ended)
	}
	return w
}

// Lines returns outputs as "CONNECTOR WORDS", one to a line.
func Lines(outputs []*pb.Output) string {
	var text strings.Builder
	for _, output := range outputs {
		text.WriteString(output.GetConnector() + " " + present.Line(output) + "\n")
	}
	return text.String()
}

// AwaitLine waits for an output that matches a pattern.
func (w *Watcher) AwaitLine(t testing.TB, pattern string) {
	t.Helper()
	testkit.Eventually(t, pattern, func() bool { return testkit.Matches(Lines(w.Items()), pattern) })
}
