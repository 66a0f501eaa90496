package segment

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Cause is why a whole was lost.
type Cause uint8

// The causes.
const (
	NoFirst    Cause = iota // a later segment came with no first one before it
	Gap                     // the sequence count did not go up by one
	NoLast                  // another whole began
	Unfinished              // the input ended
	TooShort                // a later segment had less data than is to be skipped
	TooLong                 // it passed MaxWholeBytes
	Crowded                 // it had waited longest when all together passed MaxHeldBytes

)

var causeWords = [...]string{
	NoFirst:    "the first segment is missing",
	Gap:        "a segment is missing or out of order",
	NoLast:     "the last segment is missing",
	Unfinished: "the input ended before the last segment",
	TooShort:   "a segment has less data than --segment-skip",
	TooLong:    fmt.Sprintf("the segments pass the limit of %d MiB for one whole", MaxWholeBytes>>20),
	Crowded:    fmt.Sprintf("the unfinished wholes of all APIDs pass the limit of %d MiB", MaxHeldBytes>>20),
}

// String returns the cause in words.
func (c Cause) String() string { return causeWords[c] }

// Loss is a whole that could not be joined.
type Loss struct {
	APID  packed.APID
	Count packed.SequenceCount // of its earliest segment that came
	Cause Cause
}
