package console

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	logLength = 1000
	// linesPerMessage keeps a flood of events from costing more than the log can show.
	linesPerMessage = 100
	// consoleKind is the kind of the lines that the console itself writes.
	consoleKind = "console"
)

// logLine is one line of the page's event log.
type logLine struct {
	Time    int64  `json:"time"` // Unix milliseconds
	Service string `json:"service"`
	Kind    string `json:"kind"`
	Text    string `json:"text"`
	Alert   bool   `json:"alert,omitempty"`
	serial  uint64
}

// faultName picks out the events that tell of a fault. Adamant's have no severity, only such names.
var faultName = regexp.MustCompile(`Invalid|Fail|Dropped|Mismatch|Too_|^No_|Not_`)

func lineOf(output *pb.Output) logLine {
	alert := output.GetCommandResponse().GetStatus() != pb.CommandStatus_COMMAND_STATUS_SUCCESS
	if output.GetEvent() != nil {
		alert = faultName.MatchString(output.GetName())
	}
	return logLine{
		Kind:  strings.TrimPrefix(output.GetConnector(), "command_"),
		Text:  present.Line(output),
		Alert: alert,
	}
}

// linesOf returns the lines for a message's events and responses, and last one for those that are not listed.
func linesOf(response *pb.WatchResponse) []logLine {
	var lines []logLine
	missed := response.GetMissed()
	for _, output := range response.GetOutputs() {
		isRegistration := output.GetCommandResponse().GetStatus() == pb.CommandStatus_COMMAND_STATUS_REGISTER
		if output.GetDataProduct() != nil || isRegistration {
			continue
		}
		if len(lines) == linesPerMessage {
			missed++
			continue
		}
		lines = append(lines, lineOf(output))
	}
	if missed > 0 {
		text := fmt.Sprintf("%d more came too fast to be listed", missed)
		lines = append(lines, logLine{Kind: consoleKind, Text: text, Alert: true})
	}
	return lines
}
