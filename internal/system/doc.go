// Package system is the bottom wing: plumbing that knows nothing of packets, and uses no other wing.
//
// bounded has the queues, timing the waits and deadlines, loglimit keeps a log from flooding or
// stalling, and atomicfile replaces a file whole. This package itself says which build this is.
package system
