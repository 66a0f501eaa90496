package system

import "runtime/debug"

// stamp is set by the Makefile, through the linker.
var stamp string

// Version returns the stamped version, or else what the Go toolchain recorded.
func Version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "development"
}
