package commander

import (
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/depacketizer"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

const (
	written = pb.SendResult_SEND_RESULT_WRITTEN
	notSent = pb.SendResult_SEND_RESULT_NOT_SENT
	unknown = pb.SendResult_SEND_RESULT_UNKNOWN

	definitionsFlag = "--definitions=../../examples/bench/board.commands.yaml"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// running is a commander, and its API.
type running struct {
	*servicetest.Service
	api pb.CommanderServiceClient
}

func start(t *testing.T, flags ...string) running {
	s := servicetest.Start(t, Component, append(flags, definitionsFlag, "--checksum=xor8")...)
	return running{s, pb.NewCommanderServiceClient(s)}
}

// send returns the result as a client of the unary RPC finds it.
func (r running) send(request *pb.CommandRequest) *pb.SendResponse {
	return r.Client.Send(r.T.Context(), r.Status(), request)
}

func to(peer *servicetest.Service) string { return "--connect=space_packet=" + peer.Address }

func board(t *testing.T) (*servicetest.Service, *testkit.FarEnd) {
	far, path := testkit.PseudoTerminal(t)
	return servicetest.Start(t, serialbridge.Component, "--port="+path), testkit.NewFarEnd(t, far)
}

func heater(state string) *pb.CommandRequest {
	return &pb.CommandRequest{Name: "set_heater", Arguments: map[string]string{"state": state}}
}

func lasp(count packed.SequenceCount, id packed.CommandID, args ...byte) []byte {
	return testkit.Must(packed.TelecommandPacket{APID: 42, SequenceCount: count, ID: id, Args: args}.Append(nil))
}

func TestCommandsAreWrittenInOrderAndOnlyThoseTakeACount(t *testing.T) {
	bridge, far := board(t)
	c := start(t, to(bridge))
	response := testkit.Must(c.api.Send(t.Context(), heater("On")))
	testkit.Equal(t, "the bytes", response.GetHex(), hex.EncodeToString(lasp(0, 2, 1)))

	_, err := c.api.Send(t.Context(), heater("Warm"))
	testkit.Equal(t, "a wrong argument", status.Code(err), codes.InvalidArgument)
	testkit.Says(t, err, "not sent: ...On")
	_, err = c.api.Send(t.Context(), &pb.CommandRequest{Name: "Reboot"})
	testkit.Equal(t, "a hazard", status.Code(err), codes.FailedPrecondition)
	asHex := c.send(&pb.CommandRequest{Hex: hex.EncodeToString(lasp(9, 4))})
	testkit.Equal(t, "the same hazard as hex needs confirming", asHex.GetNeedsConfirm(), true)
	testkit.Must(c.api.Encode(t.Context(), &pb.CommandRequest{Name: "Reboot", Sequence: 5}))

	testkit.Must(c.api.Send(t.Context(), &pb.CommandRequest{Name: "Reboot", Confirm: true}))
	testkit.Must(c.api.Send(t.Context(), &pb.CommandRequest{Hex: hex.EncodeToString(lasp(77, 99))}))
	testkit.Must(c.api.Send(t.Context(), heater("Off")))
	testkit.Equal(t, "what the board got", far.Received.Await(t, 4),
		[][]byte{lasp(0, 2, 1), lasp(1, 4), lasp(77, 99), lasp(2, 2, 0)})
	testkit.Equal(t, "written and refused",
		[]uint64{c.Counter("commands_written"), c.Counter("commands_refused")}, []uint64{4, 3})
	testkit.Says(t, c.Log, "msg=telecommand ...Set_Heater state=On...hex=182a...by=127.0.0.1", "msg=written")
}

func TestAFateComesBackThroughEveryHop(t *testing.T) {
	bridge, _ := board(t)
	closed := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+testkit.FreeAddress())
	tooNarrow := servicetest.Start(t, serialbridge.Component,
		"--port=udp://"+testkit.FreeAddress(), "--max-data-bytes=1")
	hop := func(flags ...string) string { return to(servicetest.Start(t, downsampler.Component, flags...)) }
	for _, c := range []struct {
		name, deadline, wire string
		want                 pb.SendResult
		reason               string
	}{
		{"two hops and a branch", "1m", hop(hop(to(bridge)), hop()), written, ""},
		{"a closed port", "300ms", hop(to(closed)), notSent, "deadline"},
		{"a peer that is away", "300ms", "--connect=space_packet=" + testkit.FreeAddress(), notSent, "deadline"},
		{"a bridge that refuses it", "1m", to(tooNarrow), notSent, "--max-data-bytes"},
		{"a hop that filters it out", "1m", hop("--filter=42:0", to(bridge)), notSent, "no wire"},
		{"a wire for other APIDs", "1m", to(bridge) + "?apid=1", notSent, "no wire"},
		{"a depacketizer, which runs it", "1m", to(servicetest.Start(t, depacketizer.Component)), unknown, "no bridge"},
	} {
		response := start(t, c.wire, "--deadline="+c.deadline).send(heater("On"))
		testkit.Equal(t, c.name, response.GetResult(), c.want)
		testkit.Says(t, response.GetReason(), c.reason)
	}
}

func TestACommandForAPortThatIsDownIsNotSentAndNeverRuns(t *testing.T) {
	t.Parallel()
	link := filepath.Join(t.TempDir(), "tty")
	bridge := servicetest.Start(t, serialbridge.Component, "--port="+link)
	c := start(t, to(bridge), "--deadline=300ms")
	bridge.AwaitLink("the port to be down", (*pb.GetLinkStatusResponse).GetDown)
	_, err := c.api.Send(t.Context(), heater("On"))
	testkit.Equal(t, "the status", status.Code(err), codes.Aborted)

	far, path := testkit.PseudoTerminal(t)
	testkit.OK(t, os.Symlink(path, link))
	bridge.AwaitOpen(true)
	bridge.Send(lasp(9, 7))
	testkit.Equal(t, "what the board got", testkit.NewFarEnd(t, far).Received.Await(t, 1), [][]byte{lasp(9, 7)})
}

func TestARepeatedRequestIDSendsNothing(t *testing.T) {
	bridge, far := board(t)
	c := start(t, to(bridge))
	request := heater("On")
	request.RequestId = "one"
	var repeats sync.WaitGroup
	for range 8 {
		repeats.Go(func() {
			testkit.Equal(t, "the result", c.send(request).GetHex(), hex.EncodeToString(lasp(0, 2, 1)))
		})
	}
	repeats.Wait()

	other := heater("Off")
	other.RequestId = "one"
	testkit.Says(t, c.send(other).GetReason(), "used for another request")
	other.RequestId = "two"
	other.InstanceId = "an earlier commander"
	_, err := c.api.Send(t.Context(), other)
	testkit.Says(t, err, "Unknown...has restarted")
	c.send(heater("Auto"))
	testkit.Equal(t, "what the board got", far.Received.Await(t, 2), [][]byte{lasp(0, 2, 1), lasp(1, 2, 3)})
}

func TestRequestIDsAreKeptForTenMinutesAndNeverForgottenForRoom(t *testing.T) {
	m, began := newMemory(2*sendingOverhead+1), time.Unix(1000, 0)
	begin := func(id string, after time.Duration) (bool, error) {
		s, isNew, err := m.begin(&pb.CommandRequest{RequestId: id}, began.Add(after))
		if isNew {
			s.end(new(pb.SendResponse), began.Add(after))
		}
		return isNew, err
	}
	testkit.Must(begin("a", 0))
	testkit.Must(begin("b", time.Minute))
	_, err := begin("c", 2*time.Minute)
	testkit.Says(t, err, "fill the commander's memory")
	testkit.Equal(t, "a is new at ten minutes", testkit.Must(begin("a", rememberFor)), false)
	testkit.Equal(t, "c is new just after", testkit.Must(begin("c", rememberFor+time.Second)), true)
	testkit.Equal(t, "b is new then", testkit.Must(begin("b", rememberFor+time.Second)), false)
}

func TestEachRequestOfAStreamIsDatedAsItComes(t *testing.T) {
	t.Parallel()
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address)
	stream := testkit.Must(start(t, to(bridge), "--deadline=2s").api.StreamSends(t.Context()))
	for _, state := range []string{"On", "Warm", "Off", "Auto"} {
		testkit.OK(t, stream.Send(heater(state)))
	}
	testkit.OK(t, stream.CloseSend())
	var results []pb.SendResult
	for response, err := stream.Recv(); !errors.Is(err, io.EOF); response, err = stream.Recv() {
		testkit.OK(t, err)
		results = append(results, response.GetResult())
		if len(results) == 1 {
			testkit.NewFarEnd(t, testkit.Dial(t, address)) // The port opens, too late for those that waited.
		}
	}
	testkit.Equal(t, "the results", results, []pb.SendResult{notSent, notSent, notSent, notSent})
}

func TestListingAndFiltering(t *testing.T) {
	c := start(t)
	names := func(request *pb.ListCommandsRequest) (names []string) {
		for _, command := range testkit.Must(c.api.ListCommands(t.Context(), request)).GetCommands() {
			names = append(names, command.GetName())
		}
		return names
	}
	testkit.Equal(t, "by text", names(&pb.ListCommandsRequest{Filter: "WHEEL"}), []string{"Set_Wheel_Speed"})
	testkit.Equal(t, "by pattern", names(&pb.ListCommandsRequest{Filter: "*e"}), []string{"Set_Mode"})
	testkit.Equal(t, "by name", names(&pb.ListCommandsRequest{Name: "reboot"}), []string{"Reboot"})
}

func TestWiresThatShareAnAPIDAreRefused(t *testing.T) {
	try := func(first, second string) error {
		_, err := servicetest.Try(t, Component, host.Process{}, definitionsFlag,
			"--connect=space_packet="+testkit.FreeAddress()+first,
			"--connect=space_packet="+testkit.FreeAddress()+second)
		return err
	}
	testkit.Says(t, try("?apid=1-42", "?apid=42-50"), "both take telecommands of APID 42")
	testkit.OK(t, try("?apid=1-41", "?apid=42-50"))
}
