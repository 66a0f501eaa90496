//go:build unix

package e2e

import (
	"flag"
	"math"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

var soak = flag.Duration("soak", 5*time.Second, "how long TestSoak runs")

// The reference assembly runs on a noisy line, with commands flowing,
// while one service after another is killed or stopped.
func TestSoak(t *testing.T) {
	t.Parallel()
	b := newBench(t, processes{t})
	sim := b.add("sim", "umbilical", "sim", "--port=tcp-listen://@raw", "--health=@grpc", "--rate=2000", "--noise=0.05")
	nodes := b.reference("tcp://"+loopback(sim.raw), boardDefinitions(), "--check-crc")
	sim.start()
	up(nodes...)
	ground := b.node("ground")
	far := ground.attach()
	random := rand.New(rand.NewPCG(1, 2))
	peak := map[string]float64{}
	var restarts, received, commands int
	for began := time.Now(); time.Since(began) < *soak; restarts++ {
		for range 5 {
			forTheBoard := testkit.Telecommand(42, 1)
			far.Send(t, setFactor(11, 1+commands), testkit.Telecommand(benchAPID, dumpTable), forTheBoard)
			commands++
			far.Received.Await(t, len(far.Received.Items())+40)
		}
		for _, n := range nodes {
			n.AwaitWires() // which also checks that the counts add up
			peak[n.name] = max(peak[n.name], math.Round(n.mebibytes()))
		}
		victim := nodes[random.IntN(len(nodes))]
		victim.stop([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM}[restarts%2])
		victim.start()
		victim.awaitHealthy()
		awaitReady(nodes...)
		for _, packet := range far.Received.Items() {
			received++
			if packed.CRC16(packet) != 0 {
				t.Fatalf("a damaged packet reached the ground: %X", packet)
			}
		}
		_ = far.Close()
		ground.AwaitOpen(false)
		far = ground.attach()
	}
	checkNoneTwice(t, b.node("downsampler"))
	t.Logf("%v: %d restarts, %d packets on the ground, %d numbered commands sent; peak MiB %v",
		*soak, restarts, received, commands, peak)
	for name, mebibytes := range peak {
		if mebibytes > 64 {
			t.Errorf("%s grew to %.0f MiB", name, mebibytes)
		}
	}
}
