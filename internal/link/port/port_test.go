package port

import (
	"io/fs"
	"strings"
	"syscall"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Address{
		"/dev/ttyUSB0":                     {Kind: Device, Path: "/dev/ttyUSB0"},
		"COM3":                             {Kind: Device, Path: "COM3"},
		"stdio":                            {Kind: Stdio},
		"TCP://board:1":                    {Kind: TCP, Peer: "board:1"},
		"tcp-listen://[::1]:2":             {Kind: TCPListen, Local: "[::1]:2"},
		"udp://board:1?listen=127.0.0.1:2": {Kind: UDP, Peer: "board:1", Local: "127.0.0.1:2"},
		"udp-listen://127.0.0.1:2":         {Kind: UDPListen, Local: "127.0.0.1:2"},
		"udp-listen://:2?to=board:1":       {Kind: UDP, Peer: "board:1", Local: ":2"},
	} {
		want.Text = text
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"":                     "give --port",
		"board:1":              "write tcp://board:1",
		"tpc://board:1":        "did you mean tcp?",
		"tcp://board":          "HOST:PORT",
		"tcp://board:1?to=x:2": "takes no ?to",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// Root may open anything, so this cause is given to the message by hand.
func TestADeviceThatIsNotPermitted(t *testing.T) {
	err := device{path: "/dev/ttyUSB0"}.explain(&fs.PathError{Op: "open", Err: syscall.EACCES})
	if !strings.Contains(
		err.Error(),
		"permission to open /dev/ttyUSB0 is denied: add this user to the device's group",
	) {
		t.Error(err)
	}
}
