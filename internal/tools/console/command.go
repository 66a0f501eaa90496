package console

import (
	"encoding/json"
	"mime"
	"net/http"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const maxRequestBytes = 64 << 10

type commandRequest struct {
	Service   int               `json:"service"`
	Name      string            `json:"name"`
	Arguments []client.Argument `json:"arguments"`
	// Confirmed is a ticket from the check that came first. Without one, the arguments are only checked.
	Confirmed string `json:"confirmed"`
}

type commandResult struct {
	Ticket    string    `json:"ticket,omitempty"`
	Succeeded bool      `json:"succeeded"`
	Lines     []logLine `json:"lines"`
}

// serveCommand checks a command and issues a ticket, or, given that ticket, sends the command.
func (c *Console) serveCommand(w http.ResponseWriter, r *http.Request) {
	request, ok := c.readCommandRequest(w, r)
	if !ok {
		const message = "this is not a command: send JSON with service, name, arguments and confirmed"
		http.Error(w, message, http.StatusBadRequest)
		return
	}
	s := c.bench.services[request.Service]
	description, err := s.Describe(r.Context(), false) // afresh, as a restart may have changed the ids
	if err != nil {
		http.Error(w, err.Error()+"; nothing was sent", http.StatusBadGateway)
		return
	}
	command, err := client.BuildCommand(description, request.Name, request.Arguments)
	if err != nil {
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		return
	}
	if request.Confirmed == "" {
		writeResult(w, commandResult{Ticket: c.tickets.issue(), Lines: []logLine{}})
		return
	}
	if !c.tickets.spend(request.Confirmed) {
		const message = "this confirmation is old or was used already, so the command was not sent again: " +
			"look for its response among the events"
		http.Error(w, message, http.StatusConflict)
		return
	}

	outputs, succeeded, err := s.SendCommand(r.Context(), description, command)
	c.log.Info("command",
		"to", description.GetName(),
		"name", request.Name,
		"arguments", request.Arguments,
		"succeeded", succeeded,
		"by", access.CallerOf(r.Context()).String())
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	writeResult(w, resultOf(outputs, succeeded))
}

// readCommandRequest reports false unless the body is JSON for one of the console's services.
func (c *Console) readCommandRequest(w http.ResponseWriter, r *http.Request) (request commandRequest, ok bool) {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if mediaType != "application/json" {
		return request, false
	}
	body := http.MaxBytesReader(w, r.Body, maxRequestBytes)
	if err := json.NewDecoder(body).Decode(&request); err != nil {
		return request, false
	}
	return request, 0 <= request.Service && request.Service < len(c.bench.services)
}

func resultOf(outputs []*pb.Output, succeeded bool) commandResult {
	result := commandResult{Succeeded: succeeded, Lines: []logLine{}}
	for _, output := range outputs {
		if output.GetEvent() != nil || output.GetCommandResponse() != nil {
			result.Lines = append(result.Lines, lineOf(output))
		}
	}
	return result
}

func writeResult(w http.ResponseWriter, result commandResult) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(result)
}
