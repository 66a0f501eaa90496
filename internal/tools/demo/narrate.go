package demo

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/internal/tools/sim"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const valuesEvery = 2 * time.Second

var shownProducts = []string{"Bus_Voltage", "Board_Temperature", "Wheel_Speed", "Telecommands_Received"}

func (d *Demo) introduce() {
	at := func(service string) string { return d.hosts[service].Address() }
	fmt.Fprintf(d.Out, `
A simulated board is on %s, and a ground system is on tcp://%s.
Paste any of these into another terminal. Ctrl-C ends the demo.

  grpcurl -plaintext %s umbilical.v1.DownsamplerService/ListFilters
  grpcurl -plaintext -d '{"apid": 11, "filter_factor": 5}' %[3]s umbilical.v1.DownsamplerService/ModifyFilterFactor
  grpcurl -plaintext -d '{"hex": "1808c0000003000a1234"}' %s umbilical.v1.DepacketizerService/StreamPackets
  grpcurl -plaintext %s umbilical.v1.ParamStoreService/GetTable
  grpcurl -plaintext %s umbilical.v1.SerialBridgeService/GetLinkStatus

`, d.boardPort, d.ground, at("downsampler"), at("depacketizer"), at("paramstore"), at("board"))
}

// narrate tells a service's events, the answers to the depacketizer's commands, and a few values now and then.
func (d *Demo) narrate(ctx context.Context, h *host.Host) {
	c, err := client.New(h.Address(), new(access.Config))
	if err != nil {
		d.say(h.Name(), "cannot be watched: %v", err)
		return
	}
	defer c.Close()
	request := &pb.WatchRequest{Connectors: []string{"event", present.ReportConnector}}
	switch h.Name() {
	case "extractor":
		request.Connectors, request.SampleInterval = append(request.Connectors, "data_product"), durationpb.New(valuesEvery)
	case "depacketizer":
		request.Connectors = append(request.Connectors, "command_response")
	}
	_ = c.Watch(ctx, request, func(response *pb.WatchResponse) {
		var values []string
		for _, output := range response.GetOutputs() {
			switch {
			case output.GetDataProduct() != nil && slices.Contains(shownProducts, output.GetName()):
				value := output.GetDataProduct().GetValues()[0]
				values = append(values, strings.TrimSpace(output.GetName()+" = "+present.Shown(value)+" "+value.GetUnit()))
			case output.GetEvent() != nil:
				d.say(h.Name(), "event %s", briefly(output))
			case output.GetDataProduct() == nil && output.GetCommandResponse().GetStatus() != pb.CommandStatus_COMMAND_STATUS_REGISTER:
				d.say(h.Name(), "response to %s", present.Line(output))
			}
		}
		if len(values) > 0 && !response.GetSnapshot() {
			d.say(h.Name(), "%s", strings.Join(values, ", "))
		}
	})
}

// briefly leaves the records that are nested in an event out of its line.
func briefly(output *pb.Output) string {
	event := output.GetEvent()
	event.Values = slices.DeleteFunc(event.GetValues(), func(v *pb.Value) bool { return strings.Contains(v.GetName(), ".") })
	return present.Line(output)
}

func (d *Demo) summarize(hosts []*host.Host) {
	var offered, acknowledged, held, lost uint64
	for _, h := range hosts {
		for _, w := range h.Status().GetWires() {
			c := w.GetCounts()
			offered, acknowledged, held = offered+c.GetOffered(), acknowledged+c.GetAcknowledged(), held+c.GetHeld()
			lost += c.GetDropped() + c.GetExpired() + c.GetUnknown()
		}
	}
	others := -d.received[sim.HousekeepingAPID] - d.received[sim.AttitudeAPID]
	for _, count := range d.received {
		others += count
	}
	fmt.Fprintf(d.Out, `
Summary after %.0f s
  board   sent %d packets; telecommands received: %d
  ground  received %d housekeeping, %d attitude and %d other packets; telecommands sent: %d
  wires   were offered %d records: %d acknowledged, %d on their way, %d lost
`, time.Since(d.began).Seconds(), d.board.Sent.Load(), d.board.Telecommands.Load(),
		d.received[sim.HousekeepingAPID], d.received[sim.AttitudeAPID], others, d.sent, offered, acknowledged, held, lost)
}
