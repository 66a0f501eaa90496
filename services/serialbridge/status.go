package serialbridge

import (
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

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
	status.Echoes = o.echoes.heard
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

// addReceived may be called only between turns.
func (m *monitor) addReceived(status *pb.GetLinkStatusResponse) {
	counts := m.evidence.total
	status.ReceivedBytes = counts.Bytes
	status.Frames = m.core.packets
	status.DiscardedBytes = counts.Discarded
	status.CrcFailures = counts.BadCRC
	status.OversizeFrames = counts.Oversize
	status.MalformedFrames = counts.Malformed
	status.Timeouts = counts.TimedOut
	status.WithheldTelecommands = counts.Withheld

	m.findings.Lock()
	defer m.findings.Unlock()
	status.Hint = m.hint
	status.Silent = m.silent() && m.core.packets == m.packets
	oldest := m.samples[0]
	span := max(time.Since(oldest.at), reviewEvery).Seconds()
	for apid, entry := range m.core.received.Seen {
		status.Apids = append(status.Apids, &pb.ApidStatus{
			Apid:      new(uint32(apid)),
			Packets:   entry.Packets,
			Bytes:     entry.Bytes,
			Missing:   entry.Missing,
			Repeated:  entry.Repeats,
			Restarts:  entry.Restarts,
			Reordered: entry.Reordered,
			Segments:  entry.Segments,
			Rate:      float64(entry.Packets-oldest.packets[apid]) / span,
		})
	}
}
