package system

import "runtime/debug"

// stamp is set by the Makefile, through the linker.
var stamp string

// Version returns the stamped version, or else what the Go toolchain recorded.
func Version() string {
	if stamp != "" {
		return stamp
	}
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" || info.Main.Version == "(devel)" {
		return "development"
	}
	return info.Main.Version
}
