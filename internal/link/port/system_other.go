//go:build !linux

package port

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// Only Linux is asked about its queues and its settings.
// Elsewhere a byte counts as gone once the system has accepted it.

func limitUnsent(syscall.Conn)                  {}
func keepToOwnGroups(syscall.Conn)              {}
func finishSetup(*os.File, LineSettings) error  { return nil }
func socketOutput(syscall.Conn) (Output, error) { return Output{}, nil }
func socketInput(syscall.Conn) Input            { return Input{} }
func terminalOutput(*os.File) (Output, error)   { return Output{}, nil }
func flushTerminal(*os.File) error              { return errors.ErrUnsupported }
func unreadInPipe(io.Writer) int                { return 0 }
