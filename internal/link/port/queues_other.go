//go:build !linux

package port

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// Only Linux is asked about its queues. Elsewhere a byte counts as gone once the system has accepted it.

func limitUnsent(syscall.Conn)                  {}
func socketOutput(syscall.Conn) (Output, error) { return Output{}, nil }
func socketInput(syscall.Conn) Input            { return Input{} }
func terminalOutput(*os.File) (Output, error)   { return Output{}, nil }
func flushTerminal(*os.File) error              { return errors.ErrUnsupported }
func unreadInPipe(io.Writer) int                { return 0 }
