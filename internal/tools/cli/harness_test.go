package cli

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

const examples = "../../../examples/bench/"

// result is what a verb printed, and its exit code.
type result struct {
	out, err string
	code     int
}

func (r result) String() string { return fmt.Sprintf("%s%sexit %d", r.out, r.err, r.code) }

// umbilical runs a verb to its end.
func umbilical(t *testing.T, args ...string) result {
	var out, err testkit.Buffer
	env := Environment{Stdin: strings.NewReader(""), Stdout: &out, Stderr: &err, Getenv: os.Getenv}
	code := Run(t.Context(), args, env)
	return result{out: out.String(), err: err.String(), code: code}
}

// succeed returns the standard output of a verb that must succeed.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	r := umbilical(t, args...)
	if r.code != 0 {
		t.Fatalf("%v: %v", args, r)
	}
	return r.out
}

// background runs a verb until the test ends, and returns all that it prints.
func background(t *testing.T, args ...string) *testkit.Buffer {
	output := new(testkit.Buffer)
	var running sync.WaitGroup
	running.Go(func() {
		code := Run(t.Context(), args, Environment{Stdout: output, Stderr: output, Getenv: os.Getenv})
		if code != 0 {
			t.Errorf("%v: exit %d: %s", args, code, output)
		}
	})
	t.Cleanup(running.Wait)
	return output
}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// newBridge returns a bridge and the far end of its port.
func newBridge(t *testing.T, flags ...string) (*servicetest.Service, *testkit.FarEnd) {
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, append(flags, "--port=tcp-listen://"+address)...)
	far := testkit.NewFarEnd(t, testkit.Dial(t, address))
	bridge.AwaitOpen(true)
	return bridge, far
}
