// Package link is the wing where bytes come and go. It may use packet, input and system, and knows nothing of gRPC.
//
// Start in port for live links, or in recording for files. socket has what they share with gRPC's listeners.
package link
