//go:build unix

package e2e

import (
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

var execution = regexp.MustCompile(`msg=command .*Modify_Filter_Factor.* arguments=000b([0-9a-f]{4})`)

// executed returns the factors that a downsampler's log shows it setting, across its restarts.
// Tests number commands by factor.
func executed(downsampler *node) (factors []int) {
	for _, match := range execution.FindAllStringSubmatch(downsampler.log(), -1) {
		factors = append(factors, int(testkit.Must(strconv.ParseUint(match[1], 16, 16))))
	}
	return factors
}

func checkNoneTwice(t *testing.T, downsampler *node) {
	t.Helper()
	factors := executed(downsampler)
	for i := 1; i < len(factors); i++ {
		if factors[i] <= factors[i-1] {
			t.Fatalf("command %d ran after command %d", factors[i], factors[i-1])
		}
	}
	t.Logf("%d commands ran", len(factors))
}

func numberedCommand(n int) []byte { return setFactor(11, n) }

// commandPath is ground, near relay, depacketizer, far relay, downsampler.
func commandPath(b *bench, groundFlags ...string) []*node {
	nodes := []*node{
		b.bridge("ground", append(groundFlags, "--connect=space_packet=@near")...),
		b.relay("near", "depacketizer"),
		b.service("depacketizer", "depacketizer", "--connect=command=@far"),
		b.relay("far", "downsampler"),
		b.service("downsampler", "downsampler", "--filter=11:0"),
	}
	up(nodes...)
	return nodes
}

func count(outputs []*pb.Output, counts func(*pb.Output) bool) (n int) {
	for _, output := range outputs {
		if counts(output) {
			n++
		}
	}
	return n
}

func isReport(output *pb.Output) bool { return output.GetReport() != nil }

func TestNoCommandRunsTwiceAndEachHasAnEnd(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		path := commandPath(b)
		ground := b.node("ground")
		depacketizer := b.node("depacketizer")
		downsampler := b.node("downsampler")
		next := 0
		// strike crashes each victim in turn while commands are on their way to it.
		strike := func(victims ...*node) {
			for _, victim := range slices.Repeat(victims, 2) {
				commands := startFlow(t, ground.attach(), next, 2, numberedCommand)
				ran := downsampler.records(commandsIn)
				testkit.Eventually(t, "commands to run", func() bool {
					return downsampler.records(commandsIn) > ran+10
				})
				victim.crash()
				if victim != ground {
					awaitReady(path...)
				}
				next = commands.end()
				awaitReady(path...)
			}
		}
		strike(ground)

		fromGround := ground.Follow(&pb.WatchRequest{Connectors: []string{"report"}})
		strike(b.node("near"), depacketizer)
		testkit.Eventually(t, "a report of each telecommand that was not acknowledged", func() bool {
			counts := ground.awaitEmpty(0)
			return count(fromGround.Items(), isReport) == int(counts.GetOffered()-counts.GetAcknowledged())
		})

		depacketizer.awaitEmpty(0)
		seen := depacketizer.Follow(&pb.WatchRequest{Connectors: []string{"command", "command_response", "report"}})
		strike(b.node("far"), downsampler)
		ground.awaitEmpty(0)
		testkit.Eventually(t, "a response or a report for each command", func() bool {
			outputs := seen.Items()
			accepted := count(outputs, func(o *pb.Output) bool { return o.GetCommand() != nil })
			ended := count(outputs, func(o *pb.Output) bool { return isReport(o) || o.GetCommandResponse() != nil })
			return accepted > 0 && accepted == ended
		})
		checkNoneTwice(t, downsampler)
		t.Logf("ground: %v; depacketizer: %v", ground.awaitEmpty(0), depacketizer.awaitEmpty(0))
	})
}

func TestAPausedReceiverIsNoticedAndRunsNothingLate(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		commandPath(b, "--deadline=2s")
		ground := b.node("ground").attach()
		depacketizer := b.node("depacketizer")
		downsampler := b.node("downsampler")
		seen := depacketizer.Follow(new(pb.WatchRequest))
		ground.Send(t, numberedCommand(1))
		seen.AwaitLine(t, "Modify_Filter_Factor...Success")

		downsampler.pause(true)
		ground.Send(t, numberedCommand(2))
		promised(t, "noticing the pause", 20*time.Second, func() {
			depacketizer.AwaitState(0, pb.WireState_WIRE_STATE_DOWN)
		})
		ground.Send(t, numberedCommand(3))
		depacketizer.AwaitCounts(0, wire.Counts{Offered: 3, Acknowledged: 1, Unknown: 1, Expired: 1})
		seen.AwaitLine(t, "report...unknown")
		seen.AwaitLine(t, "Modify_Filter_Factor...Dropped")

		downsampler.pause(false)
		depacketizer.AwaitWires()
		ground.Send(t, numberedCommand(4))
		depacketizer.AwaitCounts(0, wire.Counts{Offered: 4, Acknowledged: 2, Unknown: 1, Expired: 1})
		testkit.Eventually(t, "the last command in the log", func() bool {
			return slices.Contains(executed(downsampler), 4)
		})
		testkit.Equal(t, "the commands that ran", executed(downsampler), []int{1, 4})
	})
}

func TestAFloodRoundTheLoopCannotDeadlock(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		const each = 20_000
		// Small wires fill soon, which is when a loop could lock.
		tight := []string{"--wire-bytes=128KiB", "--log-level=error", "--deadline=1m"}
		ground := b.bridge("ground", append(tight, "--connect=space_packet=@depacketizer")...)
		depacketizer := b.service("depacketizer", "depacketizer",
			append(tight, "--connect=command=@depacketizer", "--connect=packet=@ground")...)
		up(ground, depacketizer)
		far := ground.attach()
		goodAndCorrupt := [][]byte{testkit.Telecommand(benchAPID, resetCounts), corrupt(setFactor(11, 1))}
		far.Send(t, slices.Repeat(goodAndCorrupt, each)...)
		far.Received.Await(t, each)
		ground.AwaitCounts(0, wire.Counts{Offered: 2 * each, Acknowledged: 2 * each})
		testkit.Equal(t, "the commands that were routed", depacketizer.awaitEmpty(0).GetOffered(), each)
	})
}
