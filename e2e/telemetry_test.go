//go:build unix

package e2e

import (
	"context"
	"io"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/testcontainers/testcontainers-go"

	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// flow writes numbered items to a far end, a few each millisecond, until it is ended or the connection is.
type flow struct {
	next   atomic.Int64
	cancel context.CancelFunc
	done   sync.WaitGroup
}

func startFlow(t *testing.T, to io.Writer, first, burst int, item func(n int) []byte) *flow {
	ctx, cancel := context.WithCancel(t.Context())
	f := &flow{cancel: cancel}
	f.next.Store(int64(first))
	f.done.Go(func() {
		timing.Every(ctx, 5*time.Millisecond, func(time.Time) {
			var frames []byte
			for range burst {
				n := int(f.next.Add(1) - 1)
				frames = append(frames, testkit.Framed(item(n))...)
			}
			if _, err := to.Write(frames); err != nil {
				cancel()
			}
		})
	})
	return f
}

// end returns the number after the last.
func (f *flow) end() int {
	f.cancel()
	f.done.Wait()
	return int(f.next.Load())
}

func telemetry(n int) []byte { return testkit.Numbered(11, n) }

func awaitMore(t *testing.T, far *testkit.FarEnd) {
	t.Helper()
	far.Received.Await(t, len(far.Received.Items())+50)
}

// checkArrivals waits for every packet, checks that first arrivals are in order, and returns the number of duplicates.
func checkArrivals(t *testing.T, far *testkit.FarEnd, sent int) (duplicates int) {
	t.Helper()
	testkit.Eventually(t, "the last packet", func() bool {
		packets := far.Received.Items()
		return len(packets) > 0 && testkit.NumberOf(packets[len(packets)-1]) == sent-1
	})
	due := 0
	for _, packet := range far.Received.Items() {
		switch n := testkit.NumberOf(packet); {
		case n > due:
			t.Fatalf("packet %d came when %d was due", n, due)
		case n < due:
			duplicates++
		default:
			due++
		}
	}
	return duplicates
}

func TestKillingTheMiddleServiceLosesNothing(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		first, last := b.bridge("first", "--connect=space_packet=@middle"), b.bridge("last")
		middle := b.service("middle", "downsampler", "--connect=space_packet=@last")
		up(first, middle, last)
		ground := last.attach()
		packets := startFlow(t, first.attach(), 0, 10, telemetry)
		for range 20 {
			awaitMore(t, ground)
			middle.crash()
		}
		sent := packets.end()
		duplicates := checkArrivals(t, ground, sent)
		t.Logf("%d packets, %d duplicates", sent, duplicates)
		first.AwaitCounts(0, wire.Counts{Offered: uint64(sent), Acknowledged: uint64(sent)})
	})
}

func TestCuttingAConnectionDuplicatesNothing(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		first, last := b.bridge("first", "--connect=space_packet=@before"), b.bridge("last")
		before, after := b.relay("before", "middle"), b.relay("after", "last")
		up(first, before, b.service("middle", "downsampler", "--connect=space_packet=@after"), after, last)
		ground := last.attach()
		packets := startFlow(t, first.attach(), 0, 10, telemetry)
		for cut := range 6 {
			awaitMore(t, ground)
			// The pause leaves batches and acknowledgements on their way when the cut comes.
			relay := []*node{before, after}[cut%2]
			sent := packets.next.Load()
			relay.pause(true)
			testkit.Eventually(t, "packets to pile up", func() bool { return packets.next.Load() > sent+50 })
			relay.pause(false)
			relay.crash()
		}
		testkit.Equal(t, "duplicates", checkArrivals(t, ground, packets.end()), 0)
	})
}

func TestServicesStartInAnyOrder(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		first, last := b.bridge("first", "--connect=space_packet=@middle"), b.bridge("last")
		nodes := []*node{first, b.service("middle", "downsampler", "--connect=space_packet=@last"), last}
		for _, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {1, 0, 2}, {0, 2, 1}} {
			var board *testkit.FarEnd
			for _, i := range order {
				nodes[i].start()
				nodes[i].awaitHealthy()
				if nodes[i] == first {
					board = first.attach()
					board.Send(t, telemetry(0), telemetry(1))
				}
			}
			ground := last.attach()
			board.Send(t, telemetry(2))
			testkit.Equal(t, "duplicates", checkArrivals(t, ground, 3), 0)
			for _, n := range nodes {
				n.stop(syscall.SIGKILL)
			}
		}
	})
}

func TestADeadPeerAndAStalledWatcherHoldNothingUp(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		const half = 500_000
		middle := b.service("middle", "downsampler", "--connect=space_packet=@living", "--connect=space_packet=@dead")
		living, dead := b.service("living", "downsampler"), b.service("dead", "downsampler")
		up(middle, living, dead)
		watching := pb.NewComponentServiceClient(middle.ownConnection())
		stalled := testkit.Must(watching.Watch(t.Context(), new(pb.WatchRequest)))
		testkit.Must(stalled.Recv())
		dead.stop(syscall.SIGKILL)

		var recording []byte
		for n := range half {
			recording = append(recording, telemetry(n)...)
		}
		file := testkit.File(t, t.TempDir(), "half.bin", recording)
		run(t, "umbilical", "replay", file, "--to", middle.Address)
		before := middle.mebibytes()
		run(t, "umbilical", "replay", file, file, file, "--to", middle.Address)
		if after := middle.mebibytes(); after > before+16 || after > 96 {
			t.Errorf("memory went from %.0f to %.0f MiB", before, after)
		}

		middle.AwaitCounts(0, wire.Counts{Offered: 4 * half, Acknowledged: 4 * half})
		lost := middle.Wire(1)
		dropped := lost.GetCounts().GetDropped()
		down := lost.GetState() == pb.WireState_WIRE_STATE_DOWN
		if !down || dropped < 3*half || lost.GetHeldBytes() > wire.DefaultBytes {
			t.Errorf("the dead peer's wire is %v", lost)
		}
		metric := middle.metric("umbilical_wire_dropped_total..." + dead.grpc)
		testkit.Equal(t, "the metric of drops", uint64(metric), dropped)
		status := run(t, "umbilical", "status", middle.Address)
		testkit.Says(t, status, "down...2000000...", strconv.FormatUint(dropped, 10))
		if missed := middle.Counter("watch_missed"); missed < 3*half {
			t.Errorf("the stalled watcher is said to have missed only %d", missed)
		}
	})
}

// promised fails a test unless wait returns within a promised time.
func promised(t *testing.T, what string, limit time.Duration, wait func()) {
	t.Helper()
	began := time.Now()
	wait()
	if took := time.Since(began); took > limit {
		t.Errorf("%s took %v, and the promise is %v", what, took, limit)
	} else {
		t.Logf("%s took %v", what, took.Round(time.Millisecond))
	}
}

func TestARecreatedContainerIsFoundAndAnUnpluggedOneMissed(t *testing.T) {
	b := newBench(t, newContainers(t))
	first, last := b.bridge("first", "--connect=space_packet=@last"), b.service("last", "downsampler")
	up(first, last)
	packets := startFlow(t, first.attach(), 0, 1, telemetry)
	defer packets.end()
	receiving := func() {
		testkit.Eventually(t, "packets", func() bool { return last.records(packetsIn) > 0 })
	}
	receiving()

	old := last.program.(*container)
	address := old.address()
	testkit.OK(t, old.docker.Terminate(t.Context(), testcontainers.StopTimeout(0)))
	up(b.service("squatter", "downsampler")) // It takes the old address.
	last.program = b.create(last)
	up(last)
	if last.program.(*container).address() == address {
		t.Fatal("the container came back at its old address")
	}
	promised(t, "finding the new container", 2*time.Second, receiving)

	last.program.(*container).unplug()
	promised(t, "noticing the cut", 20*time.Second, func() { first.AwaitState(0, pb.WireState_WIRE_STATE_DOWN) })
}
