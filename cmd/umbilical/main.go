// Command umbilical runs CCSDS packet services for spacecraft test benches, and the tools that go with them.
package main

import (
	"os"

	"github.com/umbilical-ccsds/umbilical/internal/tools/cli"
)

func main() {
	environment := cli.Environment{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv}
	os.Exit(cli.Main(os.Args[1:], environment))
}
