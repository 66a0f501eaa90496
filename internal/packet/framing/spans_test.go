package framing_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// telecommands returns the telecommands that were delivered.
func (f *findings) telecommands() [][]byte {
	isTelemetry := func(packet []byte) bool { return packed.TypeOf(packet) == packed.Telemetry }
	return slices.DeleteFunc(slices.Clone(f.packets), isTelemetry)
}

func TestAPauseAnywhereFreesNoStoredTelecommandAndCostsNoLaterOne(t *testing.T) {
	for _, format := range undelimited {
		stored, next := format.Append(nil, testkit.Telecommand(42, 666)), testkit.Telecommand(42, 7)
		load := format.Append(nil, testkit.Telecommand(42, 9, slices.Concat(stored, stored, make([]byte, 23))...))
		for pause := 1; pause < len(load); pause++ {
			var got findings
			d := framing.NewDeframer(format, serialLine, &got)
			d.Feed(load[:pause], 0)
			d.Silence(spanTimeout - 1)
			d.Feed(format.Append(slices.Clone(load[pause:]), next), 0)
			d.Silence(frameTimeout)
			what := fmt.Sprintf("%+v with a pause at %d", format, pause)
			testkit.Equal(t, what, got.telecommands(), [][]byte{next})
			testkit.Equal(t, what+": reported and counted", uint64(got.withheld), d.Counts().Withheld)
		}
	}
}

func TestOnALosslessStreamAPauseIsNotTheEndOfABarePacket(t *testing.T) {
	load := testkit.Telecommand(42, 9, testkit.Telecommand(42, 666)...)
	for _, format := range append([]framing.Format{bare, bareChecked}, delimited...) {
		var got findings
		d := framing.NewDeframer(format, tcp, &got)
		frame := bytes.TrimPrefix(format.Append(nil, load), []byte{0xC0})
		for i := range frame {
			d.Feed(frame[i:i+1], framing.Time(100+i))
			d.Silence(1000 * spanTimeout)
		}
		testkit.Equal(t, "the telecommands", got.telecommands(), [][]byte{load})
		testkit.Equal(t, "when it began", got.began, []framing.Time{100})
	}
}

func TestOnALosslessStreamAPauseEndsASearch(t *testing.T) {
	var got findings
	d, sent := framing.NewDeframer(bare, tcp, &got), testkit.Telecommand(42, 7)
	d.Feed([]byte("hello, is anyone there"), 0)
	d.Silence(frameTimeout)
	d.Feed(sent, 0)
	testkit.Equal(t, "the telecommands", got.telecommands(), [][]byte{sent})
}

func TestWhatEndsASpan(t *testing.T) {
	sent := testkit.Telecommand(42, 7)
	for _, c := range []struct {
		name      string
		timing    framing.Timing
		then      func(*framing.Deframer)
		delivered int
	}{
		{"a short silence", serialLine, func(d *framing.Deframer) { d.Silence(spanTimeout - 1) }, 0},
		{"a long silence on a line", serialLine, func(d *framing.Deframer) { d.Silence(spanTimeout) }, 1},
		{"a long silence on TCP", tcp, func(d *framing.Deframer) { d.Silence(1000 * spanTimeout) }, 0},
		{"the connection's end", tcp, (*framing.Deframer).End, 1},
	} {
		for _, format := range undelimited {
			var got findings
			d := framing.NewDeframer(format, c.timing, &got)
			d.Feed(format.Append(nil, testkit.Numbered(1, 0))[:20], 0)
			d.Silence(frameTimeout)
			c.then(d)
			d.Feed(format.Append(nil, sent), 0)
			testkit.Equal(t, fmt.Sprintf("%s, with %+v", c.name, format), len(got.telecommands()), c.delivered)
		}
	}
}

func TestATelecommandThatOnlyBeginsInsideASpanIsWithheld(t *testing.T) {
	for _, format := range undelimited {
		var got findings
		d, cut := framing.NewDeframer(format, serialLine, &got), format.Append(nil, testkit.Numbered(1, 0))
		d.Feed(cut[:len(cut)-1], 0)
		d.Silence(frameTimeout)
		d.Feed(format.Append(format.Append(nil, testkit.Telecommand(42, 1)), testkit.Telecommand(42, 2)), 0)
		testkit.Equal(t, "the telecommands", got.telecommands(), [][]byte{testkit.Telecommand(42, 2)})
		testkit.Equal(t, "withheld", got.withheld, 1)
	}
}

func TestAnOversizeHeaderDeclaresASpanOnlyWhenBare(t *testing.T) {
	for format, delivered := range map[*framing.Format]int{&plain: 1, &bare: 0} {
		var got findings
		d := framing.NewDeframer(*format, serialLine, &got)
		d.Feed(format.Append(nil, testkit.Hex("1801C000FFFF")), 0)
		d.Silence(frameTimeout)
		d.Feed(format.Append(nil, testkit.Telecommand(42, 7)), 0)
		testkit.Equal(t, fmt.Sprintf("%+v", format), len(got.telecommands()), delivered)
	}
}

func TestNeitherAPauseNorAFalseDelimiterFreesAStoredTelecommand(t *testing.T) {
	for _, format := range delimited {
		// The stored one is last, and follows a zero, which is where each framing could take it for a whole frame.
		load := testkit.Telecommand(42, 9, append([]byte{5, 0}, testkit.Telecommand(42, 666)...)...)
		frame, next := format.Append(nil, load), testkit.Telecommand(42, 7, 1)
		end := frame[len(frame)-1:]
		for at := 10; at < len(frame)-1; at++ {
			for _, fault := range []string{"a pause", "a changed byte", "an added byte"} {
				var got findings
				d := framing.NewDeframer(format, serialLine, &got)
				d.Feed(frame[:at], 0)
				switch fault {
				case "a pause":
					d.Silence(frameTimeout)
					d.Feed(frame[at:], 0)
				case "a changed byte":
					d.Feed(slices.Concat(end, frame[at+1:]), 0)
				default:
					d.Feed(slices.Concat(end, frame[at:]), 0)
				}
				d.Feed(format.Append(nil, next), 0)
				testkit.Equal(
					t,
					fmt.Sprintf("%s at %d of %s", fault, at, format.Framing.Name()),
					got.telecommands(),
					[][]byte{next},
				)
			}
		}
	}
}

func TestStaleBytesGiveOnlyTelemetry(t *testing.T) {
	for _, format := range undelimited {
		var got findings
		d, fresh := framing.NewDeframer(format, serialLine, &got), testkit.Telecommand(42, 2)
		stale := format.Append(nil, testkit.Telecommand(42, 1))
		d.FeedStale(slices.Concat(stale, format.Append(nil, testkit.Hex(A)), stale[:1]), 0)
		d.Feed(format.Append(slices.Clone(stale[1:]), fresh), 0)
		testkit.Equal(t, "the packets", got.lines, []string{A, fmt.Sprintf("%X", fresh)})
		testkit.Equal(t, "withheld", got.withheld, 2)
	}
}

func TestOnlySentTelecommandsAreDeliveredWhateverIsCutOrPauses(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 1))
	sentInAll, deliveredInAll := 0, 0
	all := slices.Concat(undelimited, delimited)
	for trial := range 20_000 {
		format, timing := all[trial%len(all)], []framing.Timing{serialLine, tcp}[trial/len(all)%2]
		var got findings
		var sent [][]byte
		d := framing.NewDeframer(format, timing, &got)
		for n := range 12 {
			sent = append(sent, testkit.TelecommandFullOfOthers(random, format, n))
			frame := format.Append(nil, sent[n])
			for random.IntN(5) == 0 && len(frame) > 0 {
				at := random.IntN(len(frame))
				d.Feed(frame[:at], 0)
				d.Silence(frameTimeout)
				frame = frame[at:]
				if random.IntN(3) == 0 {
					frame = nil
				}
				if frame == nil && (timing.Lossless || random.IntN(4) == 0) {
					d.End()
				}
			}
			d.Feed(frame, 0)
		}
		d.End()
		if stranger := testkit.FirstNotInOrder(got.telecommands(), sent); stranger != nil {
			t.Fatalf("trial %d, %+v %+v: nobody sent %X", trial, format, timing, stranger)
		}
		sentInAll += len(sent)
		deliveredInAll += len(got.telecommands())
	}
	if deliveredInAll < sentInAll/2 {
		t.Errorf("only %d of %d telecommands were delivered", deliveredInAll, sentInAll)
	}
}
