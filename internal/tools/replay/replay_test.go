package replay_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"slices"
	"testing"
	"testing/iotest"
	"time"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/replay"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// collector is a destination that keeps what it is sent.
type collector struct {
	received     []byte
	largestBatch int
	finished     bool
}

func (c *collector) Send(_ context.Context, packets []byte) error {
	c.received = append(c.received, packets...)
	c.largestBatch = max(c.largestBatch, len(packets))
	return nil
}

func (c *collector) Finish(context.Context) error {
	c.finished = true
	return nil
}

func (c *collector) Close() {}

func numbered(count int) (packets [][]byte) {
	for n := range count {
		packets = append(packets, testkit.Numbered(5, n))
	}
	return packets
}

func recordingOf(packets ...[]byte) *recording.Reader {
	return recording.NewReader(bytes.NewReader(slices.Concat(packets...)), recording.Options{})
}

func TestPacketsAreChosenByAPIDAndType(t *testing.T) {
	wanted := testkit.Numbered(1, 0)
	other := testkit.Numbered(2, 0)
	telecommand := testkit.Telecommand(1, 7)
	var onlyOne byapid.Set
	onlyOne.Add(1)

	for _, c := range []struct {
		name                 string
		options              replay.Options
		sent                 [][]byte
		heldBack, unselected uint64
	}{
		{name: "by default", sent: [][]byte{wanted, other}, heldBack: 1},
		{
			name:       "one APID with its telecommands",
			options:    replay.Options{APIDs: &onlyOne, Telecommands: true},
			sent:       [][]byte{wanted, telecommand},
			unselected: 1,
		},
	} {
		var to collector
		summary := testkit.Must(replay.Run(t.Context(), recordingOf(wanted, telecommand, other), &to, c.options))
		want := slices.Concat(c.sent...)
		testkit.Equal(t, c.name, to.received, want)
		testkit.Equal(t, c.name, summary, replay.Summary{
			Packets:    uint64(len(c.sent)),
			Bytes:      uint64(len(want)),
			HeldBack:   c.heldBack,
			Unselected: c.unselected,
		})
	}
}

func TestWhatWasReadBeforeAnErrorIsDeliveredInBoundedBatches(t *testing.T) {
	file := slices.Concat(numbered(3 * wire.BatchBytes / len(testkit.Numbered(5, 0)))...)
	failing := io.MultiReader(bytes.NewReader(file), iotest.ErrReader(errors.New("unplugged")))
	var to collector
	_, err := replay.Run(t.Context(), recording.NewReader(failing, recording.Options{}), &to, replay.Options{})
	testkit.Says(t, err, "unplugged")
	testkit.Equal(t, "all was sent", bytes.Equal(to.received, file), true)
	testkit.Equal(t, "finished", to.finished, true)
	if to.largestBatch > wire.BatchBytes {
		t.Errorf("a batch had %d bytes, and the limit is %d", to.largestBatch, wire.BatchBytes)
	}
}

func TestARateSpreadsThePacketsOut(t *testing.T) {
	began := time.Now()
	_, err := replay.Run(t.Context(), recordingOf(numbered(11)...), new(collector), replay.Options{Rate: 200})
	testkit.OK(t, err)
	if took := time.Since(began); took < 50*time.Millisecond {
		t.Errorf("ten gaps at 200 packets a second took only %v", took)
	}
}

func toService(t *testing.T, address string) (replay.Destination, error) {
	return replay.ToService(t.Context(), address, new(access.Config), time.Minute, slog.New(slog.DiscardHandler))
}

func TestAServiceGetsEveryPacketInOrder(t *testing.T) {
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address)
	board := testkit.NewFarEnd(t, testkit.Dial(t, address))
	bridge.AwaitOpen(true)
	to := testkit.Must(toService(t, bridge.Address))
	defer to.Close()

	packets := numbered(300)
	_, err := replay.Run(t.Context(), recordingOf(packets...), to, replay.Options{})
	testkit.OK(t, err)
	testkit.Equal(t, "what reached the board", board.Received.Await(t, len(packets)), packets)
}

func TestAServiceThatTakesNoPacketsIsRefusedAtOnce(t *testing.T) {
	_, err := toService(t, servicetest.Start(t, paramstore.Component, "--table-bytes=8").Address)
	testkit.Says(t, err, "is a paramstore, which takes no packets")
}

func TestAPortGetsEachPacketBehindTheSyncPattern(t *testing.T) {
	address := testkit.FreeAddress()
	config := port.NewConfig()
	config.Address = testkit.Must(port.Parse("tcp-listen://" + address))
	listening := testkit.Must(config.New(nil, nil, slog.New(slog.DiscardHandler)))
	defer listening.Close()
	conn := testkit.Dial(t, address)
	received := make(chan []byte, 1)
	go func() {
		defer conn.Close()
		all, _ := io.ReadAll(conn)
		received <- all
	}()
	to := testkit.Must(replay.ToPort(t.Context(), listening, &config, framing.Adamant(0)))
	defer to.Close()

	packets := numbered(3)
	_, err := replay.Run(t.Context(), recordingOf(packets...), to, replay.Options{})
	testkit.OK(t, err)
	testkit.Equal(t, "the port's bytes", <-received, testkit.Framed(packets...))
}
