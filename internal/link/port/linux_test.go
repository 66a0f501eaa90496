//go:build linux

package port

import (
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestASettingThatTheDriverIgnoredIsNamed(t *testing.T) {
	plain := &unix.Termios{Cflag: unix.CS8, Ospeed: 115384} // as near as a common adapter comes to 115200
	for want, change := range map[string]func(*LineSettings){
		"":                                  func(*LineSettings) {},
		"--baud 250000, and runs at 115384": func(l *LineSettings) { l.BaudRate = 250000 },
		"--data-bits 5":                     func(l *LineSettings) { l.DataBits = 5 },
		"--parity mark":                     func(l *LineSettings) { l.Parity = serial.MarkParity },
		"--stop-bits 2":                     func(l *LineSettings) { l.StopBits = serial.TwoStopBits },
		"--flow rtscts":                     func(l *LineSettings) { l.Flow = RTSCTS },
	} {
		line := NewConfig().Line
		change(&line)
		refused, _ := checkTaken(plain, line).(refusedSetting) //nolint:errorlint // It is never wrapped.
		if string(refused) != want {
			t.Errorf("got %q, want %q", refused, want)
		}
	}
}

func TestSettingsOnAPseudoTerminal(t *testing.T) {
	far, path, err := NewPseudoTerminal()
	if err != nil {
		t.Fatal(err)
	}
	defer far.Close()
	line := NewConfig().Line
	line.Flow = RTSCTS
	must(0, must(device{path, line}.Open(t.Context())).Close())
	if state := must(unix.IoctlGetTermios(int(far.(terminal).slave.Fd()), unix.TCGETS)); state.Cflag&unix.CRTSCTS == 0 {
		t.Error("flow control is not set")
	}
	line.DTR = Off
	if _, err := (device{path, line}).Open(
		t.Context(),
	); err == nil ||
		!strings.Contains(err.Error(), "not take --dtr") {
		t.Errorf("got %v", err)
	}
}

func TestSettingsThatCannotWorkAreRefusedAtStart(t *testing.T) {
	for want, c := range map[string]struct {
		kind Kind
		line LineSettings
	}{
		"no --stop-bits 1.5":       {Device, LineSettings{Mode: serial.Mode{StopBits: serial.OnePointFiveStopBits}}},
		"leave out --rts":          {Device, LineSettings{Flow: RTSCTS, RTS: On}},
		"only for a serial device": {TCP, LineSettings{DTR: On}},
	} {
		if err := c.line.check(c.kind); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The test runs itself again in a network namespace of its own, so that no datagram can leave this host.
func TestAListenerJoinsAMulticastGroup(t *testing.T) {
	const inside = "UMBILICAL_TEST_IN_NAMESPACE"
	if os.Getenv(inside) != "" {
		hearGroup(t)
		return
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
	child.Env = append(os.Environ(), inside+"=1")
	child.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
	}
	output, err := child.CombinedOutput()
	if child.Process == nil && os.Getenv("UMBILICAL_NO_SKIP") == "" {
		t.Skipf("it needs a network namespace: %v", err)
	}
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
}

func hearGroup(t *testing.T) {
	if interfaces := must(net.Interfaces()); interfaces[0].Flags&net.FlagUp != 0 {
		t.Fatal("this is not a new namespace")
	}
	fd, loopback := must(unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)), must(unix.NewIfreq("lo"))
	defer func() { _ = unix.Close(fd) }()
	loopback.SetUint16(unix.IFF_UP | unix.IFF_MULTICAST)
	must(0, unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, loopback))
	must(0, unix.SetsockoptInet4Addr(fd, unix.IPPROTO_IP, unix.IP_MULTICAST_IF, [4]byte{127, 0, 0, 1}))

	ports := []Port{
		must(newUDP(must(Parse("udp-listen://239.1.2.0:7100")))),
		must(newUDP(must(Parse("udp-listen://239.1.2.1:7100?interface=lo")))),
	}
	for group := range byte(2) {
		must(0, unix.Sendto(fd, []byte{group}, 0, &unix.SockaddrInet4{Addr: [4]byte{239, 1, 2, group}, Port: 7100}))
	}
	for group, p := range ports {
		first := make([]byte, 1)
		must(io.ReadFull(must(p.Open(t.Context())), first))
		if int(first[0]) != group {
			t.Errorf("the listener to group %d heard group %d", group, first[0])
		}
	}
}
