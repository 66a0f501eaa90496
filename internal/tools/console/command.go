package console

import (
	"crypto/rand"
	"encoding/json"
	"mime"
	"net/http"
	"slices"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	maxRequestBytes = 64 << 10
	maxTickets      = 256
)

// tickets make each confirmation good for one sending. A browser repeats a
// request whose connection breaks, which would otherwise run a command twice.
type tickets struct {
	mu      sync.Mutex
	unspent []string
}

func (t *tickets) issue() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unspent = append(t.unspent[max(len(t.unspent)-maxTickets+1, 0):], rand.Text())
	return t.unspent[len(t.unspent)-1]
}

func (t *tickets) spend(ticket string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := slices.Index(t.unspent, ticket)
	if i >= 0 {
		t.unspent = slices.Delete(t.unspent, i, i+1)
	}
	return i >= 0
}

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

func (c *Console) command(w http.ResponseWriter, r *http.Request) {
	var request commandRequest
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if kind != "application/json" || json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestBytes)).Decode(&request) != nil ||
		request.Service < 0 || request.Service >= len(c.bench.services) {
		http.Error(w, "this is not a command: send JSON with service, name, arguments and confirmed", http.StatusBadRequest)
		return
	}
	s, result := c.bench.services[request.Service], commandResult{Lines: []logLine{}}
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
	switch {
	case request.Confirmed == "":
		result.Ticket = c.tickets.issue()
	case !c.tickets.spend(request.Confirmed):
		http.Error(w, "this confirmation is old or was used already, so the command was not sent again: look for its response among the events", http.StatusConflict)
		return
	default:
		var outputs []*pb.Output
		outputs, result.Succeeded, err = s.SendCommand(r.Context(), description, command)
		c.log.Info("command", "to", description.GetName(), "name", request.Name, "arguments", request.Arguments,
			"succeeded", result.Succeeded, "by", access.CallerOf(r.Context()).String())
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		for _, output := range outputs {
			if output.GetEvent() != nil || output.GetCommandResponse() != nil {
				result.Lines = append(result.Lines, lineOf(output))
			}
		}
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(result)
}
