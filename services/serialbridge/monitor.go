package serialbridge

import (
	"context"
	"log/slog"
	"strconv"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/clock"
	"github.com/umbilical-ccsds/umbilical/internal/framing"
	"github.com/umbilical-ccsds/umbilical/internal/host"
	"github.com/umbilical-ccsds/umbilical/internal/logs"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	reviewEvery = 500 * time.Millisecond
	rateSpan    = 5 * time.Second
)

// monitor watches a link over time: for silence in a frame, for bytes that make no frames, and for rates.
// What it shares with status is used only between turns.
type monitor struct {
	*link
	frameTimeout time.Duration

	reviewed framing.Counts
	hint     string
	samples  []sample // the oldest first
	hintLog  logs.Throttle
}

type sample struct {
	at      time.Time
	packets map[packed.APID]uint64
}

// run measures silence in ticks and not by the clock, so that the time a process spends paused does not count.
func (m *monitor) run(ctx context.Context) {
	tick := min(m.frameTimeout/10, 100*time.Millisecond)
	var reads uint64
	var silence, sinceReview time.Duration
	clock.Every(ctx, tick, func(time.Time) {
		if now := m.reads.Load(); now != reads || now%2 == 0 {
			reads, silence = now, 0
		} else if silence += tick; silence >= m.frameTimeout {
			silence = 0
			m.host.Turn(m.input(), func() {
				if m.reads.Load() == reads && m.core.Unfinished() {
					m.core.Flush()
				}
			})
		}
		if sinceReview += tick; sinceReview >= reviewEvery {
			sinceReview = 0
			m.outbox.age()
			m.host.Inspect(m.review)
		}
	})
}

func (m *monitor) review() {
	counts, before := m.core.Counts(), m.hint
	if counts.Frames != m.reviewed.Frames {
		m.hint = ""
	} else if counts.Discarded != m.reviewed.Discarded {
		m.hint = m.core.Hint()
	}
	if m.hint != "" && m.hint != before {
		m.hintLog.Log(m.host.Log, slog.LevelWarn, "bytes arrive and frames do not", slog.String("hint", m.hint))
	}
	if counts.BadCRC != m.reviewed.BadCRC {
		m.refusalLog.Log(m.host.Log, slog.LevelWarn, "frames failed their CRC or checksum", slog.Uint64("crc_failures", counts.BadCRC))
	}
	m.reviewed = counts
	m.sample()
}

func (m *monitor) sample() {
	next := sample{time.Now(), map[packed.APID]uint64{}}
	for apid, entry := range m.core.received.Seen {
		next.packets[apid] = entry.Packets
	}
	for m.samples = append(m.samples, next); next.at.Sub(m.samples[0].at) > rateSpan; {
		m.samples = m.samples[1:]
	}
}

func (m *monitor) status() *pb.GetLinkStatusResponse {
	open, counts := m.outbox.status()
	status := &pb.GetLinkStatusResponse{Port: m.config.Address.Text, Open: &open, Counts: counts.Proto(),
		Reopens: max(m.opens.Load(), 1) - 1, SentBytes: m.sentBytes.Load()}
	if failure := m.failure.Load(); !open && m.config.Address.Kind.Listens() {
		status.Error = "waiting for a client"
	} else if !open && failure != nil {
		status.Error = *failure
	}
	if m.recorder != nil {
		var failure error
		if status.UnrecordedBytes, failure = m.recorder.Status(); failure != nil {
			status.RecordError = failure.Error()
		}
	}
	m.host.Inspect(func() { m.addReceived(status) })
	return status
}

func (m *monitor) addReceived(status *pb.GetLinkStatusResponse) {
	counts := m.core.Counts()
	status.ReceivedBytes, status.Frames, status.DiscardedBytes = counts.Bytes, counts.Frames, counts.Discarded
	status.CrcFailures, status.OversizeFrames, status.Timeouts, status.WithheldTelecommands = counts.BadCRC, counts.Oversize, counts.TimedOut, counts.Withheld
	if counts.Frames == m.reviewed.Frames {
		status.Hint = m.hint
	}
	span := max(time.Since(m.samples[0].at), reviewEvery).Seconds()
	for apid, entry := range m.core.received.Seen {
		status.Apids = append(status.Apids, &pb.ApidStatus{Apid: new(uint32(apid)), Packets: entry.Packets, Bytes: entry.Bytes,
			Missing: entry.Missing, Repeated: entry.Repeats, Rate: float64(entry.Packets-m.samples[0].packets[apid]) / span})
	}
}

func (m *monitor) collect(s host.Scrape) {
	status := m.status()
	s.Counts("port", status.GetCounts())
	s.Flag("port_open", "Whether the port is open.", status.GetOpen())
	s.Total("link_reopens", "Times that the port was opened after the first.", status.GetReopens())
	s.Total("link_received_bytes", "Bytes read from the port.", status.GetReceivedBytes())
	s.Total("link_sent_bytes", "Bytes written to the port.", status.GetSentBytes())
	s.Total("link_frames", "Frames delivered.", status.GetFrames())
	s.Total("link_discarded_bytes", "Bytes that belonged to no delivered frame.", status.GetDiscardedBytes())
	s.Total("link_crc_failures", "Frames whose CRC-16 or XOR-8 failed.", status.GetCrcFailures())
	s.Total("link_oversize_frames", "Frames that declared more than --max-data-bytes.", status.GetOversizeFrames())
	s.Total("link_timeouts", "Frames that stopped short.", status.GetTimeouts())
	s.Total("link_withheld_telecommands", "Telecommands inside a damaged frame.", status.GetWithheldTelecommands())
	s.Total("link_unrecorded_bytes", "Bytes that --record could not keep.", status.GetUnrecordedBytes())
	for _, a := range status.GetApids() {
		s := s.With("apid", strconv.Itoa(int(a.GetApid())))
		s.Total("apid_packets", "Packets received.", a.GetPackets())
		s.Total("apid_bytes", "Bytes of packets received.", a.GetBytes())
		s.Total("apid_missing", "Sequence counts that were skipped.", a.GetMissing())
		s.Total("apid_repeated", "Packets with the same count as the one before.", a.GetRepeated())
		s.Gauge("apid_rate", "Packets a second over the last 5 s.", a.GetRate())
	}
}
