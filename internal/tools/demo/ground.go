package demo

import (
	"context"
	"net"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/tools/sim"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	commandAPID = 2000 // what the reference assembly sends to the depacketizer
	firstStep   = 700 * time.Millisecond
	stepPause   = 1800 * time.Millisecond
)

// step is one telecommand of the tour.
type step struct {
	story   string
	packet  packed.TelecommandPacket
	corrupt bool // a bit is flipped after the checksum is made
}

func (d *Demo) tour() []step {
	firstCommandOf := func(service string, args []byte) packed.TelecommandPacket {
		id := d.hosts[service].Catalog[component.Command].Base
		return packed.TelecommandPacket{APID: commandAPID, ID: packed.CommandID(id), Args: args}
	}
	factor := packed.FilterFactorCommand{APID: sim.AttitudeAPID, FilterFactor: 20}.Append(nil)
	modifyFilterFactor := firstCommandOf("downsampler", factor)
	dumpParameterStore := firstCommandOf("paramstore", nil)
	resetCounts := firstCommandOf("depacketizer", nil)
	return []step{
		{story: "Modify_Filter_Factor, to get one attitude packet in 20", packet: modifyFilterFactor},
		{story: "Dump_Parameter_Store", packet: dumpParameterStore},
		{story: "Reset_Counts with a bit flipped on the way", packet: resetCounts, corrupt: true},
		{story: "one of the board's own commands, on APID 42", packet: packed.TelecommandPacket{APID: 42, ID: 7}},
		{story: "command id 9999, which nobody owns", packet: packed.TelecommandPacket{APID: commandAPID, ID: 9999}},
		{story: "Reset_Counts", packet: resetCounts},
	}
}

// playGround is a ground system on the ground bridge's TCP port.
func (d *Demo) playGround(ctx context.Context) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", d.ground)
	if err != nil {
		d.say("ground", "cannot connect: %v", err)
		return
	}
	defer conn.Close()
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer stop()
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		port.ReadPackets(conn, format, d.groundReceives)
	}()
	pause := firstStep
	for i, s := range d.tour() {
		select {
		case <-time.After(pause):
			d.groundSends(conn, s, packed.SequenceCount(i))
		case <-ended:
		}
		pause = stepPause
	}
	<-ended
	if ctx.Err() == nil {
		d.say("ground", "the TCP port has closed, so the demo's ground system stops")
	}
}

func (d *Demo) groundSends(conn net.Conn, s step, count packed.SequenceCount) {
	s.packet.SequenceCount = count
	packet, _ := s.packet.Append(nil)
	if s.corrupt {
		packet[len(packet)-1] ^= 0x10
	}
	d.say("ground", "sends a telecommand: %s", s.story)
	if _, err := conn.Write(format.Append(nil, packet)); err != nil {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.sent++
}

// groundReceives counts every packet, and tells of those that a service made.
func (d *Demo) groundReceives(packet []byte) {
	apid := packed.APIDOf(packet)
	d.mu.Lock()
	d.received[apid]++
	d.mu.Unlock()

	verdict := "its CRC holds"
	if packed.CRC16(packet) != 0 {
		verdict = "its CRC fails"
	}
	for _, h := range d.hosts {
		if item := h.Catalog[component.Packet].Find(uint16(apid)); item != nil {
			d.say("ground", "got %s on APID %d: %d bytes, and %s", item.Name, apid, len(packet), verdict)
		}
	}
}
