//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// The recording is piped in, so that it needs no disk.
func TestAGigabyteTakesLittleMemory(t *testing.T) {
	t.Parallel()
	const packets, repeats = 16384, 880
	var lap []byte
	for n := range packets {
		lap = append(lap, telemetry(n)...)
	}
	b := newBench(t, processes{t})
	sink, bridge := b.service("sink", "downsampler"), b.bridge("bridge")
	up(sink, bridge)
	gigabyte := func() io.Reader {
		laps := make([]io.Reader, repeats)
		for i := range laps {
			laps[i] = bytes.NewReader(lap)
		}
		return io.MultiReader(laps...)
	}
	for _, verb := range [][]string{{"inspect", "-"}, {"replay", "-", "--to", sink.Address}} {
		command := exec.Command("umbilical", verb...)
		command.Stdin = gigabyte()
		var output testkit.Buffer
		command.Stdout, command.Stderr = &output, &output
		testkit.OK(t, command.Start())
		peak := 0
		done := make(chan error, 1)
		go func() { done <- command.Wait() }()
		testkit.Eventually(t, verb[0]+" to end", func() bool {
			peak = max(peak, peakMebibytes(command.Process.Pid))
			return len(done) > 0
		})
		testkit.OK(t, <-done)
		testkit.Says(t, &output, fmt.Sprint(packets*repeats, " packets"))
		t.Logf("%s: %d MiB", verb[0], peak)
		if peak == 0 || peak >= 64 {
			t.Errorf("%s took %d MiB", verb[0], peak)
		}
	}

	// To a bridge that expects sync patterns, it is a gigabyte with none.
	testkit.Must(io.Copy(bridge.attach(), gigabyte()))
	bridge.AwaitLink("every byte", func(link *pb.GetLinkStatusResponse) bool {
		return link.GetReceivedBytes() == uint64(repeats*len(lap))
	})
	lines := strings.Count(bridge.log(), "\n")
	memory := bridge.mebibytes()
	if lines > 40 || memory >= 64 {
		t.Errorf("the bridge logged %d lines, and takes %.0f MiB", lines, memory)
	}
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMebibytes returns 0 for a process that has ended. The figure from wait(2) would include this test's own memory.
func peakMebibytes(pid int) int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if match := highWater.FindSubmatch(status); match != nil {
		return testkit.Must(strconv.Atoi(string(match[1]))) >> 10
	}
	return 0
}
