// Package wire carries one invoker connector to one invokee over a gRPC stream, in acknowledged batches.
// Telemetry, events and data products arrive in order and at least once. Commands and telecommands,
// which the code calls perishable, arrive at most once and never late. docs/delivery.md states the guarantees.
//
// Start at [Wire.Offer], and follow a record:
//
//   - wire.go selects it, and backlog.go holds it in a batch until that is acknowledged or given up.
//   - connection.go keeps the peer connected, one stream at a time, and outstream.go sends on that stream.
//   - receiver.go accepts the stream, and instream.go gives each batch to the service.
//   - session.go remembers what was taken, across streams, and acks.go tells the sender.
//
// A record is settled when it has been acknowledged further on, written to a port, or given up and counted.
// source.go follows an input until all that it caused is settled. router.go and registration.go find
// the wire that a command goes by, and twins.go notices two wires that reach one peer.
package wire
