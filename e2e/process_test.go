//go:build unix

package e2e

import (
	"os/exec"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// processes is the stage of this host.
type processes struct{ t *testing.T }

func (processes) host(string) string          { return "127.0.0.1" }
func (processes) bind() string                { return "127.0.0.1" }
func (processes) readable(path string) string { return path }
func (p processes) writable() string          { return p.t.TempDir() }
func (p processes) create(n *node) program    { return newProcess(p.t, root, n.command...) }

type process struct {
	t       *testing.T
	folder  string
	command []string
	running *exec.Cmd
	output  testkit.Buffer
}

// newProcess returns a process that is not yet started, and is killed when the test ends.
func newProcess(t *testing.T, folder string, command ...string) *process {
	p := &process{t: t, folder: folder, command: command}
	t.Cleanup(func() { p.stop(syscall.SIGKILL) })
	return p
}

func (p *process) start() {
	p.running = exec.Command(p.command[0], p.command[1:]...)
	p.running.Dir = p.folder
	p.running.Stdout = &p.output
	p.running.Stderr = &p.output
	testkit.OK(p.t, p.running.Start())
}

func (p *process) stop(signal syscall.Signal) {
	if p.running == nil {
		return
	}
	_ = p.running.Process.Signal(signal)
	if err := p.running.Wait(); signal != syscall.SIGKILL && err != nil {
		p.t.Errorf("%v did not stop cleanly: %v", p.command, err)
	}
	p.running = nil
}

func (p *process) pause(paused bool) {
	signal := syscall.SIGCONT
	if paused {
		signal = syscall.SIGSTOP
	}
	testkit.OK(p.t, p.running.Process.Signal(signal))
}

func (p *process) log() string { return p.output.String() }
