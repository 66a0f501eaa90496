package sim

import (
	"net"
	"slices"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newSim() *Sim {
	return &Sim{
		Format: framing.Adamant(packed.MaxDataSize),
		Rate:   1000,
	}
}

// connect serves a TCP connection and returns its other end. hangUp closes that, and waits for Serve to return.
func connect(t *testing.T, s *Sim) (ground *testkit.FarEnd, hangUp func()) {
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	ground = testkit.NewFarEnd(t, testkit.Dial(t, listener.Addr().String()))
	conn := testkit.Must(listener.Accept())
	var serving sync.WaitGroup
	serving.Go(func() { s.Serve(t.Context(), conn) })
	t.Cleanup(serving.Wait)
	return ground, func() {
		_ = ground.Close()
		serving.Wait()
	}
}

func TestOnlyTelecommandsAreCounted(t *testing.T) {
	s := newSim()
	var received testkit.List[[]byte]
	s.Received = func(packet []byte) { received.Add(slices.Clone(packet)) }
	ground, _ := connect(t, s)
	telecommand := testkit.Telecommand(42, 7)
	ground.Send(t, testkit.Numbered(1, 0), telecommand)
	testkit.Equal(t, "what the board reported", received.Await(t, 1), [][]byte{telecommand})
	testkit.Equal(t, "its count", s.Telecommands.Load(), 1)
}

func TestSequenceCountsGoOnFromOneConnectionToTheNext(t *testing.T) {
	s := newSim()
	ground, hangUp := connect(t, s)
	ground.AwaitOf(t, AttitudeAPID, 5)
	hangUp()

	ground, _ = connect(t, s)
	first := ground.AwaitOf(t, AttitudeAPID, 1)[0]
	if count := packed.SequenceCountOf(first); count < 5 {
		t.Errorf("the second connection began with count %d", count)
	}
	testkit.Equal(t, "frames damaged without noise", s.Damaged.Load(), 0)
}

func TestFullNoiseDamagesEveryFrame(t *testing.T) {
	s := newSim()
	s.Noise = 1
	_, hangUp := connect(t, s)
	testkit.Eventually(t, "some frames", func() bool { return s.Sent.Load() >= 20 })
	hangUp()
	if s.Damaged.Load() < s.Sent.Load() {
		t.Errorf("only %d of %d frames were damaged", s.Damaged.Load(), s.Sent.Load())
	}
}
