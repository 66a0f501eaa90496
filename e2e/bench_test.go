//go:build unix

package e2e

import (
	"net"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// stage is where a bench runs: as processes or as containers.
type stage interface {
	// host is the name by which peers call a node, and bind is the host that nodes listen on.
	host(name string) string
	bind() string
	// readable returns the path by which nodes can read a file, and writable a folder of their own.
	readable(path string) string
	writable() string
	create(n *node) program
}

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

// bench is the nodes of one scenario.
type bench struct {
	stage
	t     *testing.T
	nodes map[string]*node
}

func newBench(t *testing.T, on stage) *bench { return &bench{on, t, map[string]*node{}} }

// onBothStages runs a scenario against processes and against containers.
func onBothStages(t *testing.T, scenario func(*testing.T, *bench)) {
	t.Parallel()
	t.Run("processes", func(t *testing.T) { scenario(t, newBench(t, processes{t})) })
	t.Run("containers", func(t *testing.T) { scenario(t, newBench(t, newContainers(t))) })
}

func freePort() string {
	_, port, _ := net.SplitHostPort(testkit.FreeAddress())
	return port
}

func loopback(port string) string { return "127.0.0.1:" + port }

// node returns the node of a name, which has its ports from its first mention.
func (b *bench) node(name string) *node {
	if b.nodes[name] == nil {
		n := &node{name: name, grpc: freePort(), raw: freePort(), metrics: freePort()}
		n.Remote = servicetest.Remote{Client: testkit.Must(client.New(loopback(n.grpc), new(access.Config))), T: b.t}
		b.t.Cleanup(func() { _ = n.Close() })
		b.nodes[name] = n
	}
	return b.nodes[name]
}

var mention = regexp.MustCompile(`@(\w+)`)

// add declares a node and does not start it. In its command, @raw is the address of its own
// raw port, @grpc is that of its own gRPC port, and @NAME is where it finds another node's.
func (b *bench) add(name string, command ...string) *node {
	n := b.node(name)
	own := map[string]string{"@raw": n.raw, "@grpc": n.grpc, "@metrics": n.metrics}
	for _, word := range command {
		n.command = append(n.command, mention.ReplaceAllStringFunc(word, func(at string) string {
			if own[at] != "" {
				return b.bind() + ":" + own[at]
			}
			return b.host(at[1:]) + ":" + b.node(at[1:]).grpc
		}))
	}
	n.program = b.create(n)
	b.t.Cleanup(func() {
		if log := n.log(); b.t.Failed() || strings.Contains(log, "panic") {
			b.t.Errorf("the end of the log of %s:\n%s", name, log[max(len(log)-2500, 0):])
		}
	})
	return n
}

func (b *bench) service(name, component string, flags ...string) *node {
	return b.add(name, append([]string{"umbilical", "serve", component, "--name=" + name, "--listen=@grpc", "--metrics=@metrics", "--insecure"}, flags...)...)
}

// bridge declares a bridge that listens on TCP.
func (b *bench) bridge(name string, flags ...string) *node {
	return b.service(name, "serialbridge", append([]string{"--port=tcp-listen://@raw"}, flags...)...)
}

// relay declares a node that stands between a wire and its peer.
func (b *bench) relay(name, peer string) *node { return b.add(name, "relay", "@grpc", "@"+peer) }

// reference declares the reference assembly.
func (b *bench) reference(boardPort, definitions string, boardFlags ...string) []*node {
	return []*node{
		b.service("board", "serialbridge", append(boardFlags, "--port="+boardPort,
			"--connect=space_packet=@extractor?type=telemetry", "--connect=space_packet=@downsampler?type=telemetry")...),
		b.service("extractor", "extractor", "--definitions="+b.readable(definitions)),
		b.service("downsampler", "downsampler", "--filter=11:10", "--connect=space_packet=@ground"),
		b.bridge("ground", "--id-base=600", "--connect=space_packet=@depacketizer?type=telecommand&apid=2000",
			"--connect=space_packet=@board?type=telecommand&apid=0-1999,2001-2047"),
		b.service("depacketizer", "depacketizer", "--connect=command=@depacketizer", "--connect=command=@paramstore",
			"--connect=command=@downsampler", "--connect=packet=@ground"),
		b.service("paramstore", "paramstore", "--table-bytes=16", "--file="+b.writable()+"/table.bin", "--dump-on-change", "--connect=packet=@ground"),
	}
}

// up starts nodes in the order given, and waits until they serve and their wires are up.
func up(nodes ...*node) {
	for _, n := range nodes {
		n.start()
	}
	settle(nodes...)
}

func settle(nodes ...*node) {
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
	testkit.Eventually(n.T, "a wire of "+n.name+" to empty", func() bool { return n.Wire(wire).GetCounts().GetHeld() == 0 })
	return n.Wire(wire).GetCounts()
}

// metric returns the first sample whose line matches a pattern.
func (n *node) metric(pattern string) float64 {
	n.T.Helper()
	_, page := testkit.Fetch(n.T, http.DefaultClient, testkit.Must(http.NewRequest(http.MethodGet, "http://"+loopback(n.metrics)+"/metrics", nil)))
	for line := range strings.Lines(page) {
		if words := strings.Fields(line); line[0] != '#' && testkit.Matches(line, pattern) {
			return testkit.Must(strconv.ParseFloat(words[len(words)-1], 64))
		}
	}
	n.T.Fatalf("%s has no metric %s", n.name, pattern)
	return 0
}

func (n *node) mebibytes() float64 { return n.metric("process_resident_memory_bytes") / (1 << 20) }
