package depacketizer

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestCountsRunWithNothingConnected(t *testing.T) {
	s := servicetest.Start(t, Component)
	s.Send(testkit.Telecommand(8, 7), testkit.Telecommand(8, 7), testkit.Hex(testkit.A))
	testkit.Says(t, servicetest.Lines(s.Follow(nil).Snapshot), "Rejected_Packet_Count = 1", "Accepted_Packet_Count = 2")

	client := pb.NewDepacketizerServiceClient(s)
	response := testkit.Must(client.ResetCounts(t.Context(), new(pb.ResetCountsRequest)))
	testkit.Says(t, servicetest.Lines(response.GetOutputs()),
		"Accepted_Packet_Count = 0", "event Counts_Reset", "Reset_Counts (id 100): Success")
	testkit.Equal(t, "the total", s.Counter("accepted_packets"), 2)
}

func TestAStreamGoesOnAfterInputsThatCannotBeTaken(t *testing.T) {
	s := servicetest.Start(t, Component, "--clock=fixed:1000")
	packets := testkit.Must(pb.NewDepacketizerServiceClient(s).StreamPackets(t.Context()))
	sendPacket := func(text string) *pb.Reply {
		testkit.OK(t, packets.Send(&pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Hex{Hex: text}}))
		return testkit.Must(packets.Recv())
	}
	testkit.Says(t, sendPacket("18g8").GetError(), "digit 3 is 'g'")
	testkit.Says(t, sendPacket("180").GetError(), "3 digits")
	testkit.Says(t, sendPacket("1808c0").GetError(), "6-byte primary header")
	testkit.Says(t, sendPacket("").GetError(), "0 bytes")
	outputs := sendPacket("0x1808 C000 0003 000a 1234").GetOutputs()
	testkit.Equal(t, "the command's id", outputs[0].GetCommand().GetId(), 0x1234)
	testkit.Equal(t, "the product", outputs[1].GetHex(), "000003e8000000000065020001")

	commands := testkit.Must(pb.NewDepacketizerServiceClient(s).StreamCommands(t.Context()))
	for text, want := range map[string]string{
		"00000064":     "needs 5 bytes",
		"0000006402aa": "1 argument bytes...declares 2",
	} {
		testkit.OK(t, commands.Send(&pb.StreamCommandsRequest{Packed: &pb.StreamCommandsRequest_Hex{Hex: text}}))
		testkit.Says(t, testkit.Must(commands.Recv()).GetError(), want)
	}
	testkit.Equal(t, "refused inputs", s.Counter("refused_inputs"), 6)
}
