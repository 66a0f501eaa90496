// Package bench puts the reference assembly into the binary, so that the demo
// runs anywhere. It is not a stable Go API; pkg/ and proto/ are.
package bench

import "embed"

// Files is the assembly and the files that it names.
//
//go:embed *.yaml
var Files embed.FS
