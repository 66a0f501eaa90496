package serialbridge

import (
	"strconv"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// metrics gives a link's status to Prometheus.
type metrics struct {
	status func() *pb.GetLinkStatusResponse

	mu sync.Mutex
	// highest keeps an APID's counters from falling when a packet comes late, which Prometheus would take for a reset.
	highest map[uint32]revisable
}

// revisable is the figures that a later packet can lower.
type revisable struct{ missing, restarts uint64 }

func (m *metrics) collect(s host.Scrape) {
	link := m.status()
	s.Counts("port", link.GetCounts())
	s.Flag("port_open", "Whether the port is open.", link.GetOpen())
	s.Flag("port_down", "Whether the port has been closed, or has taken no byte, for 5 s.", link.GetDown())
	s.Gauge("port_clients", "Clients of a TCP listener.", float64(len(link.GetClients())))
	s.Total("port_missed_by_clients", "Packets that a client lost by falling behind.", link.GetMissedByClients())
	s.Flag("link_silent", "Whether the link has had telemetry, and then no packet for --silence.", link.GetSilent())
	s.Total("link_reopens", "Times that the port was opened after the first.", link.GetReopens())
	s.Total("link_received_bytes", "Bytes read from the port.", link.GetReceivedBytes())
	s.Total("link_sent_bytes", "Bytes written to the port.", link.GetSentBytes())
	s.Total("link_frames", "Frames delivered.", link.GetFrames())
	s.Total("link_discarded_bytes", "Bytes that belonged to no delivered frame.", link.GetDiscardedBytes())
	s.Total("link_crc_failures", "Frames whose checksum failed.", link.GetCrcFailures())
	s.Total("link_oversize_frames", "Frames that declared more than --max-data-bytes.", link.GetOversizeFrames())
	s.Total("link_malformed_frames", "Delimited frames that held no whole packet.", link.GetMalformedFrames())
	s.Total("link_timeouts", "Frames that stopped short.", link.GetTimeouts())
	s.Total("link_withheld_telecommands", "Telecommands that nobody may have sent.", link.GetWithheldTelecommands())
	s.Total("link_echoes", "Packets that came back after being written.", link.GetEchoes())
	s.Total("link_unrecorded_bytes", "Bytes that --record could not keep.", link.GetUnrecordedBytes())
	for _, a := range link.GetApids() {
		m.collectAPID(s.With("apid", strconv.Itoa(int(a.GetApid()))), a)
	}
}

func (m *metrics) collectAPID(s host.Scrape, a *pb.ApidStatus) {
	m.mu.Lock()
	highest := m.highest[a.GetApid()]
	highest.missing = max(highest.missing, a.GetMissing())
	highest.restarts = max(highest.restarts, a.GetRestarts())
	m.highest[a.GetApid()] = highest
	m.mu.Unlock()

	s.Total("apid_packets", "Packets received.", a.GetPackets())
	s.Total("apid_bytes", "Bytes of packets received.", a.GetBytes())
	s.Total("apid_missing", "The most sequence counts that have been missing at once.", highest.missing)
	s.Total("apid_repeated", "Packets with the same count as the one before.", a.GetRepeated())
	s.Total("apid_restarts", "Times that the count started again.", highest.restarts)
	s.Total("apid_reordered", "Packets that came after a later one.", a.GetReordered())
	s.Total("apid_segments", "Packets that are a part of a longer one.", a.GetSegments())
	s.Gauge("apid_rate", "Packets a second over the last 5 s.", a.GetRate())
}
