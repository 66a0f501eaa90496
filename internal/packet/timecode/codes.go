package timecode

import (
	"errors"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Codes say which packets have which time code. The zero value and nil give none to any packet.
type Codes struct {
	named  []*Code // each for its own APIDs
	others *Code   // for the APIDs that none of those names; may be nil
}

// Always returns the codes that give one code to every packet, with a secondary header or without.
func Always(code *Code) *Codes {
	placed := *code
	placed.placed = true
	return &Codes{others: &placed}
}

// Add gives a code to the APIDs that it names. One that names none is for those that no other code names.
func (cs *Codes) Add(code *Code) error {
	if code.apids == nil {
		if cs.others != nil {
			return errors.New("an earlier time code is for every APID too: add apid=N or apid=N-M to one of them")
		}
		cs.others = code
		return nil
	}
	for apid := range code.apids.All {
		if cs.For(apid) != cs.others {
			return fmt.Errorf("APID %d already has a time code: name each APID once", apid)
		}
	}
	cs.named = append(cs.named, code)
	return nil
}

// For returns the code of an APID, or nil if it has none.
func (cs *Codes) For(apid packed.APID) *Code {
	if cs == nil {
		return nil
	}
	for _, code := range cs.named {
		if code.apids.Has(apid) {
			return code
		}
	}
	return cs.others
}

// Parameters returns the names that the codes give as parameter=NAME.
func (cs *Codes) Parameters() (names []string) {
	if cs == nil {
		return nil
	}
	for _, code := range append(slices.Clone(cs.named), cs.others) {
		if name := code.Parameter(); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Applies reports whether a packet is meant to hold a time, be it long enough or not.
func (cs *Codes) Applies(packet []byte) bool { return cs.of(packet) != nil }

// Read returns the time in a whole packet, if a code applies to it and Code.Read finds one.
func (cs *Codes) Read(packet []byte) (Instant, bool) {
	code := cs.of(packet)
	if code == nil {
		return Instant{}, false
	}
	return code.Read(packet)
}

// of returns the code that applies to a packet, or nil. A time code lies in the secondary header, so a packet
// with none has no time, unless the user has said where its time is.
func (cs *Codes) of(packet []byte) *Code {
	const secondaryHeaderFlag = 0x08 // in the first byte
	code := cs.For(packed.APIDOf(packet))
	if code == nil || !code.placed && packet[0]&secondaryHeaderFlag == 0 {
		return nil
	}
	return code
}
