//go:build unix

package e2e

import (
	"bytes"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// The command ids of the reference assembly, and the APID that its depacketizer takes.
const (
	resetCounts, dumpTable, modifyFactor packed.CommandID = 100, 200, 1000
	benchAPID                            packed.APID      = 2000
	errorAPID, dumpAPID                  packed.APID      = 100, 200
)

func setFactor(apid packed.APID, factor int) []byte {
	args := packed.U16(apid).Append(nil)
	args = packed.U16(factor).Append(args)
	return testkit.Telecommand(benchAPID, modifyFactor, args...)
}

func corrupt(telecommand []byte) []byte {
	telecommand[7] ^= 1
	return telecommand
}

// spine runs the reference assembly on JPSS's definitions.
// A container cannot have a pseudo-terminal, so there the board is on TCP.
func spine(t *testing.T, b *bench) (board, ground *testkit.FarEnd) {
	port := "tcp-listen://@raw"
	if _, onHost := b.stage.(processes); onHost {
		far, device := testkit.PseudoTerminal(t)
		board = testkit.NewFarEnd(t, far)
		port = device
	}
	up(b.reference(port, testkit.Capture(t, "jpss", "xtce.xml"))...)
	if board == nil {
		board = b.node("board").attach()
	}
	b.node("board").AwaitOpen(true)
	return board, b.node("ground").attach()
}

func TestRealTelemetryComesOutAsNamedValues(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		board, ground := spine(t, b)
		products := b.node("extractor").Follow(&pb.WatchRequest{Connectors: []string{"data_product"}})
		packets := testkit.CapturedPackets(t, "jpss")
		board.Send(t, packets...)

		series := testkit.Series{}
		for _, output := range products.Await(t, 144_000) {
			v := output.GetDataProduct().GetValues()[0]
			series.Add(11, output.GetName(), float64(v.GetUnsigned())+float64(v.GetSigned())+v.GetFloat())
		}
		series.Compare(t, "jpss")
		for i := range 2 {
			b.node("board").AwaitCounts(i, wire.Counts{Offered: 7200, Acknowledged: 7200})
		}
		testkit.Equal(t, "products", len(products.Items()), 144_000)
		testkit.Equal(t, "packets sent to the ground", b.node("ground").LinkStatus().GetCounts().GetOffered(), 720)
		for i, packet := range ground.Received.Await(t, 720) {
			testkit.Equal(t, "a packet on the ground", packet, packets[10*i])
		}
	})
}

func TestTelecommandsFromTheGround(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		board, ground := spine(t, b)
		depacketizer := b.node("depacketizer")
		seen := depacketizer.Follow(new(pb.WatchRequest))

		ground.Send(t, setFactor(11, 2))
		seen.AwaitLine(t, "Modify_Filter_Factor...Success")
		board.Send(t, testkit.CapturedPackets(t, "jpss")[:10]...)
		ground.AwaitOf(t, 11, 5)

		ground.Send(t, testkit.Telecommand(benchAPID, resetCounts))
		seen.AwaitLine(t, "Accepted_Packet_Count = 0")

		ground.Send(t, testkit.Telecommand(benchAPID, dumpTable))
		testkit.Equal(t, "the CRC of the dump", packed.CRC16(ground.AwaitOf(t, dumpAPID, 1)[0]), 0)

		bad := corrupt(setFactor(11, 7))
		ground.Send(t, bad)
		if packet := ground.AwaitOf(t, errorAPID, 1)[0]; !bytes.Contains(packet, bad) || packed.CRC16(packet) != 0 {
			t.Errorf("the error packet %X does not hold %X, or its CRC fails", packet, bad)
		}

		ground.Send(t, testkit.Telecommand(benchAPID, 4321))
		seen.AwaitLine(t, "4321...Id_Error")
		testkit.Equal(t, "the factors that were set", executed(b.node("downsampler")), []int{2})

		foreign := testkit.Telecommand(42, 7, 1, 2, 3)
		ground.Send(t, foreign)
		testkit.Equal(t, "what reached the board", board.Received.Await(t, 1), [][]byte{foreign})

		for _, n := range b.nodes {
			n.stop(syscall.SIGTERM)
			testkit.Says(t, n.log(), "msg=stopped")
		}
	})
}
