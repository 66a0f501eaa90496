package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// serviceStatus has no description if the service did not answer, and no link unless it is a bridge.
type serviceStatus struct {
	address     string
	description *pb.DescribeResponse
	link        *pb.GetLinkStatusResponse
}

func statusVerb(env Environment) *cobra.Command {
	var inJSON bool
	remote, flags := newRemote(), settings.New()
	flags.Bool(&inJSON, "json", "print one JSON object")
	return verb{
		use: "status [HOST:PORT...]", summary: "Show services, ports and wires with their counts", maxArgs: anyNumber, flags: flags, envFlags: remote.settings,
		details: "With no address it asks the reference assembly's six. It exits with 1 if a service does not answer.",
		example: "umbilical status 127.0.0.1:7005 127.0.0.1:7004",
		run: func(ctx context.Context, addresses []string) error {
			if len(addresses) == 0 {
				addresses = referenceAddresses
			}
			all := make([]serviceStatus, len(addresses))
			failures := remote.together(addresses, func(i int, c *client.Client) (err error) {
				if all[i].description, err = c.Describe(ctx, true); err == nil {
					all[i].link, err = c.Link(ctx, all[i].description)
				}
				return err
			})
			for i := range all {
				all[i].address = addresses[i]
			}
			if inJSON {
				return errors.Join(append(failures, writeStatusJSON(env.Stdout, all, failures))...)
			}
			return errors.Join(append(failures, writeStatus(env.Stdout, all))...)
		},
	}.command(env)
}

func writeStatusJSON(out io.Writer, all []serviceStatus, failures []error) error {
	type entry struct {
		Address string          `json:"address"`
		Error   string          `json:"error,omitempty"`
		Service json.RawMessage `json:"service,omitempty"`
		Link    json.RawMessage `json:"link,omitempty"`
	}
	entries := make([]entry, len(all))
	for i, s := range all {
		if entries[i].Address = s.address; failures[i] != nil {
			entries[i].Error = failures[i].Error()
			continue
		}
		if entries[i].Service = asJSON(s.description, true); s.link != nil {
			entries[i].Link = asJSON(s.link, true)
		}
	}
	return writeJSON(out, map[string][]entry{"services": entries})
}

func writeJSON[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// rowf writes a row whose text comes from a service.
func rowf(out io.Writer, format string, args ...any) {
	for i, arg := range args {
		if text, isText := arg.(string); isText {
			args[i] = present.Plain(text)
		}
	}
	fmt.Fprintf(out, format+"\n", args...)
}

func writeStatus(out io.Writer, all []serviceStatus) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	rowf(table, "SERVICE\tADDRESS\tSTATE\tCOMPONENT\tUPTIME")
	for _, s := range all {
		if d := s.description; d != nil {
			rowf(table, "%s\t%s\tserving\t%s\t%v", d.GetName(), s.address, d.GetComponent(), d.GetUptime().AsDuration().Round(time.Second))
		} else {
			rowf(table, "?\t%s\tunreachable\t\t", s.address)
		}
	}
	rowf(table, "\nFROM\tWIRE OR PORT\tSTATE\tOFFERED\tACKNOWLEDGED\tHELD\tDROPPED\tEXPIRED\tUNKNOWN")
	var notes []string
	for _, s := range all {
		notes = append(notes, writeCounts(table, s)...)
	}
	for _, s := range all {
		if s.link != nil {
			writeLink(table, s.description.GetName(), s.link)
		}
	}
	if len(notes) > 0 {
		rowf(table, "")
	}
	for _, note := range notes {
		rowf(table, "%s", note)
	}
	return table.Flush()
}

// writeCounts writes a service's wires and port, and returns what needs attention.
func writeCounts(table io.Writer, s serviceStatus) (notes []string) {
	name := s.description.GetName()
	note := func(about, text string) {
		if text != "" {
			notes = append(notes, name+": "+about+text)
		}
	}
	row := func(what, state string, c *pb.Counts) {
		rowf(table, "%s\t%s\t%s\t%d\t%d\t%d\t%d\t%d\t%d", name, what, state,
			c.GetOffered(), c.GetAcknowledged(), c.GetHeld(), c.GetDropped(), c.GetExpired(), c.GetUnknown())
	}
	for _, w := range s.description.GetWires() {
		what := w.GetConnector() + " -> " + strings.TrimSpace(w.GetPeer()+" "+w.GetAddress())
		row(what, strings.ToLower(strings.TrimPrefix(w.GetState().String(), "WIRE_STATE_")), w.GetCounts())
		note(what+": ", w.GetError())
	}
	if s.link != nil {
		row("port "+s.link.GetPort(), portState(s.link), s.link.GetCounts())
		if !slices.Contains(s.description.GetWarnings(), s.link.GetError()) {
			note("port: ", s.link.GetError())
		}
		note("", s.link.GetHint())
		note("not recording: ", s.link.GetRecordError())
	}
	for _, warning := range s.description.GetWarnings() {
		note("", warning)
	}
	return notes
}

func portState(link *pb.GetLinkStatusResponse) string {
	switch {
	case !link.GetOpen():
		return "closed"
	case link.GetDown():
		return "down"
	}
	return "open"
}

func clientWords(c *pb.PortClient) string {
	words := fmt.Sprintf("client %s, connected for %v", c.GetAddress(), c.GetConnectedFor().AsDuration().Round(time.Second))
	if c.GetGetsTelecommands() {
		words += ", gets the telecommands"
	}
	if c.GetStalled() {
		words += ", has stopped reading"
	}
	if c.GetMissed() > 0 {
		words += fmt.Sprintf(", missed %d packets", c.GetMissed())
	}
	return words
}

func writeLink(table io.Writer, name string, link *pb.GetLinkStatusResponse) {
	rowf(table, "\n%s received %d bytes: %d frames, %d discarded bytes, %d CRC failures, %d oversize, %d timeouts, %d withheld telecommands; %d reopens",
		name, link.GetReceivedBytes(), link.GetFrames(), link.GetDiscardedBytes(), link.GetCrcFailures(), link.GetOversizeFrames(),
		link.GetTimeouts(), link.GetWithheldTelecommands(), link.GetReopens())
	for _, c := range link.GetClients() {
		rowf(table, "  %s", clientWords(c))
	}
	if len(link.GetApids()) > 0 {
		rowf(table, "  APID\tPACKETS\tRATE\tMISSING\tREPEATED")
	}
	for _, a := range link.GetApids() {
		rowf(table, "  %d\t%d\t%.1f/s\t%d\t%d", a.GetApid(), a.GetPackets(), a.GetRate(), a.GetMissing(), a.GetRepeated())
	}
}
