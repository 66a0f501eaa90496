package framing

import (
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Refusal is why a frame was not delivered.
type Refusal uint8

// The refusals.
const (
	Oversize Refusal = iota // its header declares more than Format.MaxData
	BadCRC
	TimedOut
	Malformed // it has a bad escape, or its delimiter and its length field disagree
)

// Sink takes what a deframer finds. The slices are valid only during the call.
type Sink interface {
	// Packet takes a packet, and the time that Feed was given with its frame's first byte.
	Packet(packet []byte, began Time)
	// Withheld takes a telecommand that nobody may have sent.
	Withheld(telecommand []byte)
	Refused(why Refusal, header []byte)
	// Searching comes at each 20th byte that is read while looking for the sync pattern.
	Searching(bytesRead uint32)
}

// offset is a byte's place in the whole stream.
type offset int64

// finder is what differs between framings.
//
// Each must keep the promise that no telecommand is delivered which nobody sent.
// A packet's data may hold whole telecommands, as a stored sequence does. If that
// packet is damaged or pauses, they look just like real ones. So the bytes that a
// header declares, its span, stay in doubt even after its frame is given up.
type finder interface {
	// step deals with the bytes at d.at, and returns false if it must wait for more.
	// With giveUp, it does not wait for the rest of a frame.
	step(giveUp bool) bool
	// silence follows a pause that outlasted the frame timeout.
	silence()
	// inDoubt reports whether a span reaches past d.at.
	inDoubt() bool
	// oldestNeeded returns the first byte that the finder has yet to look at for spans.
	oldestNeeded() offset
	// unfinished reports whether a silence could change the finder's state.
	unfinished() bool
	// reset forgets all spans, as at the start of a stream.
	reset()
}

// Deframer finds packets in a byte stream. How the stream is split into calls
// of Feed never changes the result, and the work is in proportion to its length.
type Deframer struct {
	format Format
	timing Timing
	sink   Sink
	finder finder
	counts Counts

	buffer   []byte
	base     offset // of buffer[0]
	at       int    // in buffer, the first byte that is not yet delivered or discarded
	arrivals arrivals
	staleEnd offset // the bytes before it were waiting when the port was opened

	sums      [2]checksum.Overlapping   // by packet type
	discarded func(start offset, n int) // if it is not nil, it hears of each byte that is discarded
}

// NewDeframer returns a deframer at the start of a stream.
func NewDeframer(format Format, timing Timing, sink Sink) *Deframer {
	d := &Deframer{format: format, timing: timing, sink: sink}
	d.sums[packed.Telemetry] = checksum.NewOverlapping(format.Telemetry)
	d.sums[packed.Telecommand] = checksum.NewOverlapping(format.Telecommand)
	d.finder = format.Framing.newFinder(d)
	return d
}

// Counts returns the totals.
func (d *Deframer) Counts() Counts { return d.counts }

// Held returns how many bytes wait for the rest of their frame.
func (d *Deframer) Held() int { return len(d.buffer) - d.at }

// Unfinished reports whether Silence could have anything to do.
func (d *Deframer) Unfinished() bool { return d.Held() > 0 || d.finder.unfinished() }

// Feed takes the next bytes of the stream, and the time at which they were read.
func (d *Deframer) Feed(b []byte, read Time) {
	d.compact()
	d.arrivals.add(d.offsetOf(len(d.buffer)), read)
	d.buffer = append(d.buffer, b...)
	d.counts.Bytes += uint64(len(b))
	d.run(false)
}

// FeedStale is Feed for bytes of unknown age. They give telemetry, and no telecommand.
func (d *Deframer) FeedStale(b []byte, read Time) {
	d.staleEnd = d.offsetOf(len(d.buffer) + len(b))
	d.Feed(b, read)
}

// Silence says how long it is since the last bytes came. It may be called again as the silence grows.
func (d *Deframer) Silence(length Duration) {
	switch {
	case length < d.timing.FrameTimeout:
	case d.timing.SpanTimeout > 0 && length >= d.timing.SpanTimeout:
		d.End()
	default:
		d.finder.silence()
	}
}

// End says that the connection or the datagram has ended. A partial frame is given up, and no span outlives it.
func (d *Deframer) End() {
	d.run(true)
	d.discard(d.Held())
	d.finder.reset()
}

func (d *Deframer) run(giveUp bool) {
	for d.finder.step(giveUp) {
	}
}

func (d *Deframer) offsetOf(position int) offset { return d.base + offset(position) }

// from returns the buffered bytes from an offset on.
func (d *Deframer) from(start offset) []byte {
	return d.buffer[min(int(start-d.base), len(d.buffer)):]
}

// compact lets go of used bytes once they are half the buffer, so that each byte is moved about once.
func (d *Deframer) compact() {
	d.arrivals.forgetBefore(d.offsetOf(d.at))
	used := min(d.at, int(d.finder.oldestNeeded()-d.base))
	if used < len(d.buffer)-used {
		return
	}
	d.buffer = d.buffer[:copy(d.buffer, d.buffer[used:])]
	d.base += offset(used)
	d.at -= used
	for i := range d.sums {
		d.sums[i].Shift(used)
	}
}

// sound checks the checksum of buffer[start:end]. overlaps says that other candidates may share those bytes.
func (d *Deframer) sound(start, end int, overlaps bool) bool {
	packet := d.buffer[start:end]
	required := d.format.Of(packet)
	if overlaps && required != checksum.None {
		return d.sums[packed.TypeOf(packet)].Holds(d.buffer, start, end)
	}
	return required.Holds(packet)
}

// deliver takes the packet of the frame that runs from d.at to end.
func (d *Deframer) deliver(packet []byte, end int) {
	packet = packet[:len(packet):len(packet)]
	frameStart := d.offsetOf(d.at)
	if packed.TypeOf(packet) == packed.Telecommand && (frameStart < d.staleEnd || d.finder.inDoubt()) {
		d.withhold(packet)
		d.discard(end - d.at)
		return
	}
	d.counts.Frames++
	d.at = end
	d.sink.Packet(packet, d.arrivals.timeOf(frameStart))
}

func (d *Deframer) withhold(telecommand []byte) {
	d.counts.Withheld++
	d.sink.Withheld(telecommand)
}

// refuse counts and reports the frame whose header, which may be cut short, begins rest.
func (d *Deframer) refuse(why Refusal, rest []byte) {
	switch why {
	case Oversize:
		d.counts.Oversize++
	case BadCRC:
		d.counts.BadCRC++
	case TimedOut:
		d.counts.TimedOut++
	case Malformed:
		d.counts.Malformed++
	}
	if len(rest) >= headerSize {
		d.sink.Refused(why, rest[:headerSize])
	}
}

func (d *Deframer) discard(n int) {
	if n > 0 && d.discarded != nil {
		d.discarded(d.offsetOf(d.at), n)
	}
	d.counts.Discarded += uint64(n)
	d.at += n
}
