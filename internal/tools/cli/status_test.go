package cli

import (
	"net/http"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func TestStatusAsJSONWithAServiceThatIsAway(t *testing.T) {
	bridge, _ := newBridge(t)
	testkit.Says(t, umbilical(t, "status", "--json", bridge.Address, testkit.FreeAddress()),
		`"open": ...true`, "exit 1")
}

func TestALinksFiguresAreInStatusAndTheMetrics(t *testing.T) {
	metrics := testkit.FreeAddress()
	bridge, board := newBridge(t, "--check-crc", "--metrics", metrics)
	withoutCRC := testkit.SpacePacket(7, 1, []byte{1, 2, 3})
	board.Send(t, testkit.Numbered(7, 0), withoutCRC, testkit.Numbered(7, 2), testkit.Numbered(7, 2))
	bridge.AwaitLink("three frames", func(link *pb.GetLinkStatusResponse) bool { return link.GetFrames() == 3 })
	testkit.Says(t, succeed(t, "status", bridge.Address),
		"3 frames, 13 discarded bytes, 1 CRC failures",
		"  7 ...3 .../s ...1 ...1")

	request := testkit.Must(http.NewRequest(http.MethodGet, "http://"+metrics+"/metrics", nil))
	_, page := testkit.Fetch(t, http.DefaultClient, request)
	testkit.Says(t, page,
		"umbilical_link_crc_failures_total{...} 1",
		`umbilical_apid_missing_total{apid="7"...} 1`,
		"umbilical_port_open{...} 1")
}

func TestStatusListsAListenersClients(t *testing.T) {
	address := testkit.FreeAddress()
	s := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address)
	conn := testkit.Dial(t, address)
	s.AwaitOpen(true)
	testkit.Says(t, succeed(t, "status", s.Address),
		"client "+conn.LocalAddr().String()+", connected for ...gets the telecommands")
}
