// Package component is the wing of what cores are made of. It may use packet, input and system.
// Like the cores, it has no gRPC, goroutine, lock or file.
//
// Start with Connector, which names each kind of record that passes between components. A core emits
// its records into Outputs, lists their names and ids in a Catalog, and leaves its commands to Commands.
package component
