package commander

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// rememberFor is how long a request id's result is kept, from when it is known.
	rememberFor = 10 * time.Minute
	// maxRequestID bounds a request id, in bytes.
	maxRequestID = 128
	// memoryBytes bounds what is remembered: some 200,000 ordinary commands, or 300 a second without end.
	memoryBytes = 256 << 20
	// sendingOverhead is charged for each, beside its request.
	sendingOverhead = 1 << 10
)

// sending is one request on its way to a result.
type sending struct {
	id       string
	request  [sha256.Size]byte
	response *pb.SendResponse // it may be read once done is closed, and is then never changed
	done     chan struct{}
	ended    time.Time
}

func newSending() *sending { return &sending{done: make(chan struct{})} }

func (s *sending) end(response *pb.SendResponse, now time.Time) {
	s.response = response
	s.ended = now
	close(s.done)
}

func (s *sending) endedBefore(t time.Time) bool {
	select {
	case <-s.done:
		return s.ended.Before(t)
	default:
		return false
	}
}

// memory knows the requests that have an id, so that a retry sends nothing. When it is full
// it refuses new ones, since forgetting an old one early could let that be sent twice.
type memory struct {
	mu    sync.Mutex
	byID  map[string]*sending
	order bounded.Queue[*sending]
}

func newMemory(limit int) *memory {
	return &memory{byID: map[string]*sending{}, order: bounded.NewQueue[*sending](limit)}
}

// begin returns a request's sending. If that is new, the caller must see to its end.
func (m *memory) begin(request *pb.CommandRequest, now time.Time) (s *sending, isNew bool, err error) {
	id := request.GetRequestId()
	if id == "" {
		return newSending(), true, nil
	}
	if len(id) > maxRequestID {
		return nil, false, fmt.Errorf("a request_id has at most %d bytes, and this has %d", maxRequestID, len(id))
	}
	digest, size := digestOf(request)

	m.mu.Lock()
	defer m.mu.Unlock()
	for !m.order.Empty() && m.order.First().endedBefore(now.Add(-rememberFor)) {
		delete(m.byID, m.order.PopFirst().id)
	}
	if earlier := m.byID[id]; earlier != nil {
		if earlier.request != digest {
			return nil, false, fmt.Errorf("the request_id %q was used for another request: give each a new one", id)
		}
		return earlier, false, nil
	}
	cost := sendingOverhead + 3*size // The response has the arguments again, and the packet in hex.
	if !m.order.Fits(cost) {
		return nil, false, errors.New("the last ten minutes' request ids fill the commander's memory for them: " +
			"wait, or leave out request_id")
	}
	s = newSending()
	s.id = id
	s.request = digest
	m.byID[id] = s
	m.order.Push(s, cost)
	return s, true, nil
}

// digestOf identifies what a request asks for.
func digestOf(request *pb.CommandRequest) (digest [sha256.Size]byte, size int) {
	asked := &pb.CommandRequest{
		Name:      request.GetName(),
		Arguments: request.GetArguments(),
		Confirm:   request.GetConfirm(),
		Hex:       request.GetHex(),
	}
	bytes, _ := proto.MarshalOptions{Deterministic: true}.Marshal(asked) // It has just been unmarshalled.
	return sha256.Sum256(bytes), len(bytes)
}
