package cli

import (
	"context"
	"fmt"
	"os"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/commander"
	"github.com/umbilical-ccsds/umbilical/services/depacketizer"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

const boardCommands = "--definitions=" + examples + "board.commands.yaml"

func commanderFor(t *testing.T, peer *servicetest.Service, flags ...string) string {
	flags = append(flags, boardCommands, "--checksum=xor8", "--connect=space_packet="+peer.Address)
	return servicetest.Start(t, commander.Component, flags...).Address
}

func TestEncodePrintsOnlyHexOnStandardOutput(t *testing.T) {
	r := umbilical(t, "encode", boardCommands, "set_heater", "state=On", "--checksum=xor8", "--sequence=3")
	want := packed.TelecommandPacket{APID: 42, SequenceCount: 3, ID: 2, Args: []byte{1}}
	testkit.Equal(t, "standard output", r.out, fmt.Sprintf("%x\n", testkit.Must(want.Append(nil))))
	testkit.Says(t, r.err, "Set_Heater state=On")
	testkit.Says(t, umbilical(t, "encode", boardCommands, "Reboot"), "would need --confirm", "exit 0")
	testkit.Says(t, umbilical(t, "encode", boardCommands, "Set_Heatr"), "Set_Heater", "exit 1")
	testkit.Says(t, succeed(t, "encode", boardCommands), "Set_Mode mode=", "Reboot  (needs --confirm)")
}

func TestTheExitCodeSaysWhetherACommandWasWritten(t *testing.T) {
	far, path := testkit.PseudoTerminal(t)
	board := testkit.NewFarEnd(t, far)
	bridge := servicetest.Start(t, serialbridge.Component, "--port="+path)
	address := commanderFor(t, bridge)
	toNoBridge := commanderFor(t, servicetest.Start(t, depacketizer.Component))
	const whole = "182ac0000005000c00070102"
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{address, "Set_Heater", "state=On"}, "written: Set_Heater state=On (raw 1): 182a...\nexit 0"},
		{[]string{address, "Set_Heater", "state=On", "state=Off"}, "given twice...\nexit 1"},
		{[]string{address, "Reboot"}, "not sent: ...--confirm...\nexit 1"},
		{[]string{address, "Reboot", "--print"}, "would need --confirm...\nexit 0"},
		{[]string{address, "Reboot", "--id=4", "--apid=42"}, "exit 1"},
		{[]string{address, "Reboot", "--confirm"}, "exit 0"},
		{[]string{bridge.Address, "--hex", whole + "00"}, "not sent: ...length field...\nexit 1"},
		{[]string{bridge.Address, "--hex", whole}, "written: " + whole + "\nexit 0"},
		{[]string{toNoBridge, "--hex", whole}, "unknown: ...\nexit 3"},
	} {
		testkit.Says(t, umbilical(t, append([]string{"command"}, c.args...)...), c.want)
	}
	testkit.Equal(t, "the last that the board got", board.Received.Await(t, 3)[2], testkit.Hex(whole))
}

func TestACommandThatIsInterruptedOnItsWayIsUnknown(t *testing.T) {
	closed := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+testkit.FreeAddress())
	args := []string{"command", commanderFor(t, closed, "--deadline=1m"), "Set_Heater", "state=On"}
	ctx, interrupt := context.WithCancel(t.Context())
	var output testkit.Buffer
	code := make(chan int)
	go func() { code <- Run(ctx, args, Environment{Stdout: &output, Stderr: &output, Getenv: os.Getenv}) }()
	closed.AwaitLink("the command", func(l *pb.GetLinkStatusResponse) bool { return l.GetCounts().GetHeld() == 1 })
	interrupt()
	testkit.Equal(t, "the exit code", <-code, 3)
	testkit.Says(t, &output, "unknown: the call was interrupted")
}

func TestHelpAndCompletionKnowTheCommands(t *testing.T) {
	own := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	address := commanderFor(t, own)
	testkit.Says(t, succeed(t, "command", address, "--filter=wheel"), "Set_Wheel_Speed speed=")
	testkit.Says(t, succeed(t, "command", address, "set_wheel_speed", "--help"), "speed ...rpm ...(required) ...-6000")
	testkit.Says(t, succeed(t, "command", own.Address, "Modify_Filter_Factor", "--help"), "apid ...0 to 2047")
	testkit.Says(t, succeed(t, "encode", boardCommands, "Reboot", "--help"), "It needs --confirm")
	testkit.Says(t, umbilical(t, "command", address, "Rebot", "--help"), "Reboot", "exit 1")
	testkit.Says(t, succeed(t, "__complete", "command", address, "Set"), "Set_Heater\t")
	testkit.Says(t, succeed(t, "__complete", "command", address, "Set_Heater", ""), "state=\t")
	testkit.Says(t, succeed(t, "__complete", "encode", boardCommands, "Set_Heater", "state="), "state=Auto")
}

func TestACommandByWayOfTheDepacketizerFailsIfItDoes(t *testing.T) {
	owner := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	via := servicetest.Start(t, depacketizer.Component, "--connect=command="+owner.Address)
	send := func(args ...string) result {
		return umbilical(t, append([]string{"command", owner.Address, "--apid=2000", "--via", via.Address}, args...)...)
	}
	testkit.Says(t, send("Modify_Filter_Factor", "apid=11", "filter_factor=5"), "Success", "exit 0")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=12", "filter_factor=5"), "Failure", "exit 1")
	testkit.Says(t, send("--id=9999"), "LASP's form...: 1fd0", "Id_Error", "exit 1")
}
