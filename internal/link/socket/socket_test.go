package socket_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestAddresses(t *testing.T) {
	for _, bad := range []string{"board", "board:http", "board:65536", "a b:1", "tcp://board:1"} {
		testkit.Says(t, socket.CheckAddress(bad), "write HOST:PORT")
	}
	for address, loopback := range map[string]bool{
		"LocalHost:1": true,
		"[::1]:1":     true,
		":1":          false,
		"192.0.2.1:1": false,
	} {
		testkit.OK(t, socket.CheckAddress(address))
		testkit.Equal(t, address, socket.Loopback(address), loopback)
	}
	for address, want := range map[string]string{":1": "127.0.0.1:1", "[::]:1": "127.0.0.1:1", "board:1": "board:1"} {
		testkit.Equal(t, address, socket.Local(address), want)
	}
}

func TestListenAndDial(t *testing.T) {
	listener := testkit.Must(socket.Listen("localhost:0", "--listen"))
	address := socket.Reach("localhost:0", listener)
	_, err := socket.Listen(address, "--metrics")
	testkit.Says(t, err, "choose another with --metrics")
	testkit.OK(t, testkit.Must(socket.Dial(t.Context(), address)).Close())
	testkit.OK(t, listener.Close())
	_, err = socket.Dial(t.Context(), address)
	testkit.Says(t, err, "refused")
}
