//go:build unix

package e2e

import (
	"net/http"
	"strconv"
	"strings"
	"syscall"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// program is a node's process or container. start also follows stop.
type program interface {
	start()
	stop(syscall.Signal)
	pause(paused bool)
	log() string
}

// node is one member of a bench. Its ports are the same on every stage, and on loopback for the test.
type node struct {
	servicetest.Remote
	program
	name               string
	command            []string
	grpc, raw, metrics string // ports
}

// up starts nodes in the order given, and waits until they serve and their wires are up.
func up(nodes ...*node) {
	for _, n := range nodes {
		n.start()
	}
	awaitReady(nodes...)
}

func awaitReady(nodes ...*node) {
	for _, n := range nodes {
		n.awaitHealthy()
		n.AwaitWires()
	}
}

func (n *node) awaitHealthy() {
	n.T.Helper()
	testkit.Eventually(n.T, n.name+" to serve", func() bool {
		n.ResetConnectBackoff()
		return n.Healthy(n.T.Context()) == nil
	})
}

// crash kills a node as kill -9 does, and starts it again.
func (n *node) crash() {
	n.stop(syscall.SIGKILL)
	n.start()
	n.awaitHealthy()
}

// attach connects a board or a ground system to a bridge's TCP port.
func (n *node) attach() *testkit.FarEnd {
	far := testkit.NewFarEnd(n.T, testkit.Dial(n.T, loopback(n.raw)))
	n.AwaitOpen(true)
	return far
}

// awaitEmpty waits until a wire holds nothing, and returns its counts.
func (n *node) awaitEmpty(wire int) *pb.Counts {
	n.T.Helper()
	testkit.Eventually(n.T, "a wire of "+n.name+" to empty", func() bool {
		return n.Wire(wire).GetCounts().GetHeld() == 0
	})
	return n.Wire(wire).GetCounts()
}

// metric returns the first sample whose line matches a pattern.
func (n *node) metric(pattern string) float64 {
	n.T.Helper()
	request := testkit.Must(http.NewRequest(http.MethodGet, "http://"+loopback(n.metrics)+"/metrics", nil))
	_, page := testkit.Fetch(n.T, http.DefaultClient, request)
	for line := range strings.Lines(page) {
		if line[0] != '#' && testkit.Matches(line, pattern) {
			words := strings.Fields(line)
			return testkit.Must(strconv.ParseFloat(words[len(words)-1], 64))
		}
	}
	n.T.Fatalf("%s has no metric %s", n.name, pattern)
	return 0
}

func (n *node) mebibytes() float64 { return n.metric("process_resident_memory_bytes") / (1 << 20) }

// The places of the invokee connectors in a status.
const (
	packetsIn = iota
	commandsIn
)

// records returns how many records have passed one of the node's connectors, by its place in the status.
func (n *node) records(connector int) uint64 {
	return n.Status().GetConnectors()[connector].GetRecords()
}

// ownConnection returns a connection that can stall without holding up the node's other calls.
func (n *node) ownConnection() *client.Client {
	c := testkit.Must(client.New(n.Address, new(access.Config)))
	n.T.Cleanup(func() { _ = c.Close() })
	return c
}
