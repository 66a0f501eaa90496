//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestSIGHUPStopsAServiceInOrderUnlessItWasIgnored(t *testing.T) {
	// A child starts with the default action for a signal that its parent handles, even if the tests run under nohup.
	handled := make(chan os.Signal, 1)
	signal.Notify(handled, syscall.SIGHUP)
	defer signal.Stop(handled)
	for _, ignored := range []bool{false, true} {
		address := testkit.FreeAddress()
		words := []string{"umbilical", "serve", "downsampler", "--listen", address}
		if ignored {
			words = append([]string{"nohup"}, words...)
		}
		var log testkit.Buffer
		service := exec.CommandContext(t.Context(), words[0], words[1:]...)
		service.Stderr = &log
		testkit.OK(t, service.Start())
		log.Await(t, "msg=serving")
		testkit.OK(t, service.Process.Signal(syscall.SIGHUP))
		if ignored {
			run(t, "umbilical", "health", address)
			testkit.OK(t, service.Process.Signal(syscall.SIGTERM))
		}
		testkit.OK(t, service.Wait())
		testkit.Says(t, &log, "msg=stopped")
	}
}

func TestAServiceOutlivesTheReaderOfItsLog(t *testing.T) {
	unread, log, err := os.Pipe()
	testkit.OK(t, err)
	testkit.OK(t, unread.Close())
	defer log.Close()
	address := testkit.FreeAddress()
	service := exec.CommandContext(t.Context(), "umbilical", "serve", "downsampler", "--listen", address)
	service.Stderr = log
	testkit.OK(t, service.Start())
	run(t, "umbilical", "health", address, "--wait=1m")
	testkit.OK(t, service.Process.Signal(syscall.SIGTERM))
	testkit.OK(t, service.Wait())
}
