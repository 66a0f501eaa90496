package serialbridge

import (
	"strconv"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// trouble is something wrong with a port's output that a person should hear of.
type trouble struct {
	kind   troubleKind
	client string
}

type troubleKind uint8

const (
	portStalled troubleKind = iota
	clientStalled
	clientBehind
)

func (t trouble) String() string {
	switch t.kind {
	case clientStalled:
		return "the client at " + t.client + " has stopped reading: restart it, or close it"
	case clientBehind:
		return "the client at " + t.client + " has lost packets by falling behind another: read faster there, or raise --wire-bytes"
	default:
		return "the port is down, as no byte has left it for 5 s: check that the far end is reading. " +
			"Until it does, telecommands expire and the oldest telemetry is dropped"
	}
}

func (l *link) currentTroubles() (troubles []trouble) {
	l.sender.with(func(o *outbox) {
		if o.stalled() {
			troubles = append(troubles, trouble{kind: portStalled})
		}
		if l.config.Address.Kind != port.TCPListen {
			return
		}
		for _, r := range o.recipients {
			if r.stalled {
				troubles = append(troubles, trouble{clientStalled, r.peer})
			}
			if r.missed > 0 {
				troubles = append(troubles, trouble{clientBehind, r.peer})
			}
		}
	})
	return troubles
}

func (l *link) warnings() (warnings []string) {
	for _, t := range l.currentTroubles() {
		warnings = append(warnings, t.String())
	}
	return warnings
}

func (m *monitor) status() *pb.GetLinkStatusResponse {
	status := &pb.GetLinkStatusResponse{Port: m.config.Address.Text, SentBytes: m.sender.sentBytes.Load()}
	m.addConnection(status)
	m.sender.with(func(o *outbox) { m.addOutbox(status, o) })
	if m.recorder != nil {
		var failure error
		status.UnrecordedBytes, failure = m.recorder.Status()
		if failure != nil {
			status.RecordError = failure.Error()
		}
	}
	m.host.Inspect(func() { m.addReceived(status) })
	return status
}

func (m *monitor) addConnection(status *pb.GetLinkStatusResponse) {
	m.mu.Lock()
	defer m.mu.Unlock()
	status.Open = new(m.writers > 0)
	status.Reopens = max(m.opens, 1) - 1
	status.Error = m.failure
	if m.writers == 0 && m.config.Address.Kind.Listens() {
		status.Error = "waiting for a client"
	}
}

func (m *monitor) addOutbox(status *pb.GetLinkStatusResponse, o *outbox) {
	status.Counts = o.counts.Proto()
	status.Down = o.down
	status.MissedByClients = o.missed
	if o.stalled() {
		status.Error = trouble{kind: portStalled}.String()
	}
	if m.config.Address.Kind != port.TCPListen || len(o.recipients) == 0 {
		return
	}
	now := time.Now()
	target := o.targetOf(&parcel{queued: now, deadline: m.host.DeadlineFrom(now)}, now)
	for _, r := range o.recipients {
		status.Clients = append(status.Clients, &pb.PortClient{
			Address:          r.peer,
			ConnectedFor:     durationpb.New(now.Sub(r.arrived).Round(time.Millisecond)),
			GetsTelecommands: r == target,
			Stalled:          r.stalled,
			Missed:           r.missed,
		})
	}
}

func (m *monitor) addReceived(status *pb.GetLinkStatusResponse) {
	counts := m.core.counts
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
	s.Flag("port_down", "Whether the port has been closed, or has taken no byte, for 5 s.", status.GetDown())
	s.Gauge("port_clients", "Clients of a TCP listener.", float64(len(status.GetClients())))
	s.Total("port_missed_by_clients", "Packets that a client lost by falling behind the others.", status.GetMissedByClients())
	s.Total("link_reopens", "Times that the port was opened after the first.", status.GetReopens())
	s.Total("link_received_bytes", "Bytes read from the port.", status.GetReceivedBytes())
	s.Total("link_sent_bytes", "Bytes written to the port.", status.GetSentBytes())
	s.Total("link_frames", "Frames delivered.", status.GetFrames())
	s.Total("link_discarded_bytes", "Bytes that belonged to no delivered frame.", status.GetDiscardedBytes())
	s.Total("link_crc_failures", "Frames whose CRC-16 or XOR-8 failed.", status.GetCrcFailures())
	s.Total("link_oversize_frames", "Frames that declared more than --max-data-bytes.", status.GetOversizeFrames())
	s.Total("link_timeouts", "Frames that stopped short.", status.GetTimeouts())
	s.Total("link_withheld_telecommands", "Telecommands inside a damaged frame, or waiting before the device was opened.", status.GetWithheldTelecommands())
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
