package cli

import "runtime/debug"

// tuneCollector trades a little memory for speed, unless the user has set GOGC.
// A busy service keeps a few megabytes live and turns over hundreds a second, so
// at Go's default it would spend much of its time collecting.
func tuneCollector(env Environment) {
	if env.Getenv("GOGC") == "" {
		debug.SetGCPercent(100)
	}
}
