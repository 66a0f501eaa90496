package framing

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	headerSize = packed.PrimaryHeaderSize
	// reportEvery is how many bytes are read in a search between calls of Sink.Searching.
	reportEvery = 20
)

// Refusal is why a frame was not delivered.
type Refusal uint8

// The refusals.
const (
	Oversize Refusal = iota // its header declares more than Format.MaxData
	BadCRC
	TimedOut
)

// Sink takes what a deframer finds. The slices are valid only during the call.
type Sink interface {
	Packet(packet []byte)
	Refused(why Refusal, header []byte)
	// Searching comes at each 20th byte that is read while looking for the sync pattern.
	Searching(bytesRead uint32)
}

// Counts are a deframer's totals.
type Counts struct {
	Bytes, Frames, Discarded   uint64
	Oversize, BadCRC, TimedOut uint64
	Withheld                   uint64 // telecommands inside a damaged frame
}

// Deframer finds packets in a byte stream. How the stream is split into calls
// of Feed never changes the result, and the work is in proportion to its length.
type Deframer struct {
	format Format
	sink   Sink
	counts Counts

	buffer []byte
	// These are positions in buffer.
	at      int // the first byte that is not yet delivered or discarded
	seen    int // bytes before it have been read once, and do not count toward Searching again
	suspect int // the end of the furthest frame that failed its CRC or timed out

	framed   bool   // with a sync pattern: one stands at `at`
	searched uint32 // bytes read in this search

	astray bool // with bare packets: `at` may not be a packet's start
	resume int  // while astray: where the failed frame said that the next would start
	excess int  // bytes of an oversize bare packet that are still to come

	sums     runningSums
	summed   int // bytes that have gone through a checksum, which tests hold in proportion to the stream
	symptoms symptoms
}

// NewDeframer returns a deframer at the start of a stream.
func NewDeframer(format Format, sink Sink) *Deframer { return &Deframer{format: format, sink: sink} }

// Counts returns the totals.
func (d *Deframer) Counts() Counts { return d.counts }

// Held returns how many bytes wait for the rest of their frame.
func (d *Deframer) Held() int { return len(d.buffer) - d.at }

// Unfinished reports whether Flush has anything to do.
func (d *Deframer) Unfinished() bool { return d.Held() > 0 || d.astray || d.excess > 0 }

// Feed takes the next bytes of the stream.
func (d *Deframer) Feed(b []byte) {
	if used := d.at; used >= d.Held() {
		d.buffer = d.buffer[:copy(d.buffer, d.buffer[used:])]
		d.at, d.seen, d.suspect, d.resume = 0, max(d.seen-used, 0), max(d.suspect-used, 0), max(d.resume-used, -1)
		d.sums.shift(used)
	}
	d.buffer = append(d.buffer, b...)
	d.counts.Bytes += uint64(len(b))
	d.run(false)
}

// Flush says that the line fell silent or ended. A partial frame is given up, and its bytes are searched again.
func (d *Deframer) Flush() {
	d.run(true)
	d.discard(d.Held())
	d.framed, d.astray, d.excess = false, false, 0
}

func (d *Deframer) run(final bool) {
	for more := true; more; {
		switch {
		case len(d.format.Sync) == 0:
			more = d.takeBare(final)
		case d.framed:
			more = d.takeFrame(final)
		default:
			more = d.search()
		}
	}
}

// search moves to the next sync pattern, or else as near the end as one could still begin.
func (d *Deframer) search() (found bool) {
	rest, sync := d.buffer[d.at:], d.format.Sync
	skip, read := 0, len(d.buffer)
	if !bytes.HasPrefix(rest, sync) {
		skip = bytes.Index(rest, sync)
	}
	if d.framed = skip >= 0; d.framed {
		read = d.at + skip + len(sync)
	} else {
		for skip = max(len(rest)-len(sync)+1, 0); !bytes.HasPrefix(sync, rest[skip:]); {
			skip++
		}
	}
	for d.seen < read {
		step := min(read-d.seen, reportEvery-int(d.searched%reportEvery))
		d.seen += step
		if d.searched += uint32(step); d.searched%reportEvery == 0 {
			d.sink.Searching(d.searched)
		}
	}
	d.discard(skip)
	return d.framed
}

// takeFrame deals with the frame whose sync pattern is at `at`, unless it must wait for more of it.
func (d *Deframer) takeFrame(final bool) (done bool) {
	sync := d.format.Sync
	start := d.at + len(sync)
	rest := d.buffer[start:]
	size := packed.SizeOf(rest)
	switch {
	case bytes.HasPrefix(rest, sync):
		d.discard(len(sync))
		d.seen = max(d.seen, start+len(sync))
		return true
	case !final && len(rest) < len(sync) && bytes.HasPrefix(sync, rest):
		return false
	case size-headerSize > d.format.MaxData:
		d.refuse(Oversize, start, start+headerSize)
		d.discard(len(sync))
	case size == 0 || size > len(rest):
		if !final {
			return false
		}
		d.refuse(TimedOut, start, len(d.buffer))
		d.discard(len(sync))
	case !d.sound(start, start+size):
		d.refuse(BadCRC, start, start+size)
		d.discard(len(sync))
	default:
		d.deliver(start, start+size)
	}
	d.framed, d.searched = false, 0
	return true
}

// takeBare deals with the packet that may start at `at`, unless it must wait for more of it.
func (d *Deframer) takeBare(final bool) (done bool) {
	rest := d.buffer[d.at:]
	if d.excess > 0 && len(rest) > 0 {
		n := min(d.excess, len(rest))
		d.excess -= n
		d.discard(n)
		return true
	}
	size := packed.SizeOf(rest)
	switch why := Oversize; {
	case size == 0:
		return false
	case rest[0]>>5 > 1 || d.astray && !d.worthTrying(rest):
		d.astray = true
	case size-headerSize <= d.format.MaxData && size > len(rest) && !final:
		return false
	case size-headerSize <= d.format.MaxData && size <= len(rest) && d.sound(d.at, d.at+size):
		d.astray = false
		d.deliver(d.at, d.at+size)
		return true
	case d.astray: // The loss of step was reported when it happened.
	default:
		end := d.at + min(size, len(rest))
		if size-headerSize > d.format.MaxData {
			end = d.at + headerSize
		} else if why = BadCRC; size > len(rest) {
			why = TimedOut
		}
		d.refuse(why, d.at, end)
		if !d.format.CheckCRC {
			d.excess = size // Without a CRC, the length is all that there is to go by.
			return true
		}
		d.astray, d.resume = true, d.at+size
	}
	d.discard(1)
	return true
}

// worthTrying judges a header met while astray. An XOR-8 passes one time in 256
// by chance, so a telecommand is believed only where a frame was due to start.
func (d *Deframer) worthTrying(header []byte) bool {
	if d.at == d.resume && d.format.CheckCRC {
		return true
	}
	return packed.TypeOf(header) == packed.Telemetry && (d.format.CheckCRC || header[0]>>5 == 0 && header[2]>>6 == byte(packed.Unsegmented))
}

func (d *Deframer) sound(start, end int) bool {
	const short = 64 // bytes, up to which summing afresh is quicker
	switch {
	case !d.format.CheckCRC:
		return true
	case (start < d.suspect || d.astray) && end-start > short:
		d.summed += d.sums.extend(d.buffer, start, end)
		return d.sums.sound(d.buffer, start, end)
	}
	d.summed += end - start
	return Sound(d.buffer[start:end])
}

func (d *Deframer) deliver(start, end int) {
	packet := d.buffer[start:end:end]
	d.seen = max(d.seen, end)
	if end <= d.suspect && packed.TypeOf(packet) == packed.Telecommand {
		d.counts.Withheld++
		d.discard(end - d.at)
		return
	}
	d.counts.Frames++
	d.at = end
	d.symptoms.clear()
	d.sink.Packet(packet)
}

// refuse gives up the frame whose header is at start, having read up to end.
func (d *Deframer) refuse(why Refusal, start, end int) {
	d.seen = max(d.seen, end)
	switch why {
	case Oversize:
		d.counts.Oversize++
		d.symptoms.oversize = max(d.symptoms.oversize, packed.SizeOf(d.buffer[start:])-headerSize)
	case BadCRC:
		d.counts.BadCRC++
		d.symptoms.badCRC, d.suspect = true, max(d.suspect, end)
	case TimedOut:
		d.counts.TimedOut++
		d.symptoms.timedOut, d.suspect = true, max(d.suspect, end)
	}
	if end-start >= headerSize {
		d.sink.Refused(why, d.buffer[start:start+headerSize])
	}
}

func (d *Deframer) discard(n int) {
	if n > 0 {
		d.symptoms.keep(d.buffer[d.at : d.at+n])
		d.counts.Discarded += uint64(n)
		d.at += n
	}
}
