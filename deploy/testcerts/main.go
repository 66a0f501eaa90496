// Command testcerts writes test certificates and tokens for compose.tls.yaml: testcerts FOLDER [HOST...]
package main

import (
	"fmt"
	"os"

	"github.com/umbilical-ccsds/umbilical/internal/testkit/testcert"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: testcerts FOLDER [HOST...]")
		os.Exit(2)
	}
	if err := testcert.Write(os.Args[1], os.Args[2:]...); err != nil {
		fmt.Fprintln(os.Stderr, "testcerts:", err)
		os.Exit(1)
	}
	fmt.Printf("wrote test certificates and tokens, good for 90 days, to %s\n", os.Args[1])
}
