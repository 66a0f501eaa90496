// Package testkit has what tests in many packages need. Only tests and benchmarks import it.
package testkit

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Patience is how long a test waits for a condition. It is only reached by a test that fails.
const Patience = 60 * time.Second

// The field cases: Adamant's sync pattern, and two packets of APID 1 that each end in a CRC-16.
const (
	S = "FED4AFEE"
	A = "0001C0000003AABB8A3A"
	B = "0001C0010003CCDD8D87"
)

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Must returns a value, and panics on an error. It is for steps that a test is not about.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sameValue compares all fields, messages as protobuf does, and errors by identity. An empty slice or map equals a nil one.
var sameValue = cmp.Options{
	cmp.Exporter(func(reflect.Type) bool { return true }),
	protocmp.Transform(),
	cmpopts.EquateEmpty(),
	cmpopts.EquateErrors(),
	cmpopts.EquateNaNs(),
	cmp.FilterValues(func(a, b []byte) bool { return len(a) > 0 && len(b) > 0 }, cmp.Comparer(bytes.Equal)), // for speed
}

// Equal fails the test unless two values are the same.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !cmp.Equal(got, want, sameValue) {
		t.Errorf("%s (-want +got):\n%.4000s", what, cmp.Diff(want, got, sameValue))
	}
}

// Matches reports whether text has a pattern, in which ... stands for anything within a line.
func Matches(text, pattern string) bool {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(pattern), `\.\.\.`, ".*")).MatchString(text)
}

// Says fails the test unless a text or an error has each pattern.
func Says[T any](t testing.TB, subject T, patterns ...string) {
	t.Helper()
	text := fmt.Sprint(subject)
	for _, pattern := range patterns {
		if !Matches(text, pattern) {
			t.Errorf("%q is not in:\n%.4000s", pattern, text)
		}
	}
}

// Skip skips a test that needs what this machine lacks. With UMBILICAL_NO_SKIP set, as in CI, it fails instead.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("UMBILICAL_NO_SKIP") != "" {
		t.Fatal("this test may not be skipped here: " + reason)
	}
	t.Skip(reason)
}

// Hex joins and decodes hexadecimal texts.
func Hex(texts ...string) []byte { return Must(numeral.ParseHex(strings.Join(texts, ""))) }

// SpacePacket returns unsegmented telemetry.
func SpacePacket(apid packed.APID, count int, data []byte) []byte {
	header := packed.PrimaryHeader{APID: apid, SequenceFlag: packed.Unsegmented, SequenceCount: packed.SequenceCount(count)}
	return Must(packed.SpacePacket{Header: header, Data: data}.Append(nil))
}

// WithCRC returns telemetry that ends in its CRC-16.
func WithCRC(apid packed.APID, count int, data []byte) []byte {
	packet := SpacePacket(apid, count, append(data[:len(data):len(data)], 0, 0))
	end := len(packet) - packed.CRC16Size
	return packed.U16(packed.CRC16(packet[:end])).Append(packet[:end])
}

// Numbered returns telemetry of 70 bytes that carries a number.
func Numbered(apid packed.APID, n int) []byte {
	return WithCRC(apid, n, binary.BigEndian.AppendUint32(make([]byte, 58), uint32(n)))
}

// NumberOf reads the number of a packet from Numbered.
func NumberOf(packet []byte) int { return int(binary.BigEndian.Uint32(packet[len(packet)-6:])) }

// Telecommand returns a LASP telecommand.
func Telecommand(apid packed.APID, id packed.CommandID, args ...byte) []byte {
	return Must(packed.TelecommandPacket{APID: apid, ID: id, Args: args}.Append(nil))
}

// Framed puts the sync pattern before each packet.
func Framed(packets ...[]byte) (frames []byte) {
	for _, packet := range packets {
		frames = append(append(frames, framing.DefaultSync...), packet...)
	}
	return frames
}

// Noise returns seeded random bytes.
func Noise(random *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(random.Uint32())
	}
	return b
}

// File writes a file in a folder and returns its path.
func File[T string | []byte](t testing.TB, folder, name string, content T) string {
	t.Helper()
	path := filepath.Join(folder, name)
	OK(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// FreeAddress returns a loopback address where nothing listens. It lies below
// the ports that the system hands out, so that no other connection takes it meanwhile.
func FreeAddress() string {
	for {
		address := fmt.Sprintf("127.0.0.1:%d", 10000+rand.IntN(16000))
		if _, given := freeAddresses.LoadOrStore(address, true); given {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil {
			_ = listener.Close()
			return address
		}
	}
}

var freeAddresses sync.Map

// Buffer is a bytes.Buffer that one goroutine may read while others write.
type Buffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// Await waits until the buffer has a pattern.
func (b *Buffer) Await(t testing.TB, pattern string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%q", pattern), func() bool { return Matches(b.String(), pattern) })
}

// List is a slice that one goroutine may read while others add to it.
type List[T any] struct {
	mu    sync.Mutex
	items []T
}

// Add appends items.
func (l *List[T]) Add(items ...T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.items = append(l.items, items...)
}

// Items returns the items so far.
func (l *List[T]) Items() []T {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.items[:len(l.items):len(l.items)]
}

// Await waits until there are at least n items, and returns them all.
func (l *List[T]) Await(t testing.TB, n int) []T {
	t.Helper()
	Eventually(t, fmt.Sprintf("%d items", n), func() bool { return len(l.Items()) >= n })
	return l.Items()
}
