package serialbridge

import (
	"fmt"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/coretest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func start(t testing.TB, maxData int) (*bridge, *coretest.Recorder) {
	r := coretest.NewRecorder(t, lists, 500)
	return newCore(r.Out, r.Catalog, framing.Adamant(maxData)), r
}

// feeder returns the input of a new connection.
func feeder(b *bridge) func([]byte) {
	d := framing.NewDeframer(b.format, framing.Timing{}, b)
	return func(bytes []byte) { d.Feed(bytes, 0) }
}

func TestConformance(t *testing.T) {
	set := settings.New()
	s := newService(set).(*service)
	testkit.OK(t, set.Apply("port", "stdio", ""))
	coretest.Conformance(t, "serialbridge.txt", set, s.Prepare, func(r *coretest.Recorder) coretest.Inputs {
		b := newCore(r.Out, r.Catalog, s.format)
		return coretest.Inputs{
			"start": coretest.Plain(func([]byte) {}),
			"rx":    coretest.Plain(feeder(b)),
			"packet": func(packet string) []string {
				if !b.sendable(testkit.Hex(packet)) {
					return nil
				}
				return []string{fmt.Sprintf("serial %x", b.format.Append(nil, testkit.Hex(packet)))}
			},
		}
	})
}

func TestALengthFieldOfAllOnesIsRefused(t *testing.T) {
	b, r := start(t, 1274)
	feeder(b)(testkit.Hex(testkit.S, "0001C000FFFF", testkit.S, testkit.A))
	r.Expect("event Packet_Recv_Failed ... Packet_Length=65535", "space_packet telemetry APID 1, count 0, 10 bytes")
}

func TestTheBoundGoesUpToTheLargestPacket(t *testing.T) {
	b, r := start(t, packed.MaxDataSize)
	largest := testkit.SpacePacket(1, 0, make([]byte, packed.MaxDataSize))
	feeder(b)(testkit.Framed(largest))
	r.Expect("space_packet telemetry APID 1, count 0, 65542 bytes")
	testkit.Equal(t, "it is sendable", b.sendable(largest), true)
}

func TestAFrameDoesNotAllocate(t *testing.T) {
	b, r := start(t, 1274)
	stream := slices.Concat(
		testkit.Framed(testkit.Numbered(1, 0)),
		make([]byte, 50),
		testkit.Hex(testkit.S, "0001C000FFFF"),
	)
	feed := feeder(b)
	r.NoAllocation(func() { feed(stream[:9]); feed(stream[9:]) })
}
