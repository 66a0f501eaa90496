package testkit

import (
	"io"
	"net"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// FarEnd is a board or a ground system: it writes frames to a bridge's port, and keeps those that it reads.
type FarEnd struct {
	io.ReadWriteCloser
	Received List[[]byte]
}

// NewFarEnd starts reading a connection, which is closed when the test ends.
func NewFarEnd(t testing.TB, conn io.ReadWriteCloser) *FarEnd {
	f := &FarEnd{ReadWriteCloser: conn}
	done := make(chan struct{})
	go func() {
		defer close(done)
		port.ReadPackets(conn, framing.Adamant(packed.MaxDataSize),
			func(packet []byte) { f.Received.Add(slices.Clone(packet)) })
	}()
	t.Cleanup(func() {
		_ = conn.Close()
		<-done
	})
	return f
}

// Dial connects to a TCP address as soon as something listens there.
func Dial(t testing.TB, address string) (conn net.Conn) {
	t.Helper()
	Eventually(t, "a listener at "+address, func() bool {
		var err error
		conn, err = net.Dial("tcp", address)
		return err == nil
	})
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// PseudoTerminal returns the far end of a new serial line and its device's path, or skips the test.
func PseudoTerminal(t testing.TB) (far port.Conn, path string) {
	t.Helper()
	far, path, err := port.NewPseudoTerminal()
	if err != nil {
		Skip(t, "it needs a pseudo-terminal: "+err.Error())
	}
	t.Cleanup(func() { _ = far.Close() })
	return far, path
}

// Send writes packets, each behind the sync pattern.
func (f *FarEnd) Send(t testing.TB, packets ...[]byte) {
	t.Helper()
	_, err := f.Write(Framed(packets...))
	OK(t, err)
}

// Of returns the packets of one APID that have come.
func (f *FarEnd) Of(apid packed.APID) [][]byte {
	ofAnother := func(packet []byte) bool { return packed.APIDOf(packet) != apid }
	return slices.DeleteFunc(slices.Clone(f.Received.Items()), ofAnother)
}

// AwaitOf waits for n packets of one APID, and returns all that have come.
func (f *FarEnd) AwaitOf(t testing.TB, apid packed.APID, n int) [][]byte {
	t.Helper()
	Eventually(t, "packets at the far end", func() bool { return len(f.Of(apid)) >= n })
	return f.Of(apid)
}
