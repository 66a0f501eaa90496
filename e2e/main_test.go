//go:build unix

// Package e2e tests the whole system from outside: as processes, as containers, and in a browser.
// Start at bench_test.go, which lays out a scenario's nodes, and then spine_test.go.
package e2e

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// The repository, and a folder for what the tests build.
var root, built string

func TestMain(m *testing.M) {
	root = testkit.Must(filepath.Abs(".."))
	built = testkit.Must(os.MkdirTemp("", "umbilical-e2e"))
	for _, program := range []struct{ module, path string }{
		{root, "./cmd/umbilical"},
		{root, "./examples/invokee"},
		{".", "./relay"},
	} {
		build := []string{"env", "CGO_ENABLED=0", "go", "build", "-trimpath", "-o", built, program.path}
		if output, err := attempt(program.module, build...); err != nil {
			log.Fatal(output, err)
		}
	}
	// The tests remove their own containers, and every published port is on loopback.
	_ = os.Setenv("TESTCONTAINERS_RYUK_DISABLED", "true")
	_ = os.Setenv("TESTCONTAINERS_HOST_OVERRIDE", "127.0.0.1")
	_ = os.Setenv("PATH", strings.Join([]string{built, filepath.Join(root, "bin", "tools"), os.Getenv("PATH")}, ":"))
	m.Run()
	removeImage()
	_ = os.RemoveAll(built)
}

// attempt runs a command in a folder, and returns all that it printed.
func attempt(folder string, words ...string) (string, error) {
	command := exec.Command(words[0], words[1:]...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	return string(output), err
}

// run is attempt for a command that must succeed, in the repository.
func run(t testing.TB, words ...string) string {
	t.Helper()
	output, err := attempt(root, words...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(words, " "), err, output)
	}
	return output
}

// need skips a test unless a program is installed, and returns the first of its names that is.
func need(t testing.TB, fix string, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testkit.Skip(t, "it needs "+names[0]+": "+fix)
	return ""
}
