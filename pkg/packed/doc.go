// Package packed encodes and decodes the packed records of LASP's Adamant flight
// software, and has the checksums and the time code that go with them.
//
// Records are big-endian. Decode fills the caller's value from the front of a
// byte slice, returns how many bytes it used, never panics and never allocates.
// The buffer of a variable-length record aliases the input. Append adds the
// encoding to a slice; for a variable-length record it takes the length field
// from the buffer, and fails if the buffer does not fit.
//
// Start with SpacePacket and its example. TelecommandPacket builds a command for the link, and
// Command, Event, DataProduct and Packet are what Adamant's components pass to each other.
package packed
