package dictionary

import (
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
)

// Likeness is how much the start of a file looks like a format.
type Likeness uint8

// The likenesses, from the weakest.
const (
	Unlike   Likeness = iota
	Possible          // worth trying if no other format claims it
	Likely            // it has the format's syntax, which other files may share
	Certain           // it has a mark of the format
)

// Reading is what the reader of any format is given.
type Reading struct {
	Time     *timecode.Code     // nil unless the user gave the packets' time code
	Problems *textfile.Problems // mistakes, which fail the load
	Notices  *textfile.Problems // what was left out or ignored

	// APIDsFor is for a format that does not say which packets a file describes. Call it once for each such file.
	// It returns what the user gave, or nil after recording that nothing was given.
	APIDsFor func(path string) *byapid.Set
}

// Reader reads the files of one format, a call for each, and returns the roots that the file adds.
// Nothing is compiled until all files are read, so a later call may extend an earlier one's roots.
type Reader func(path string, text []byte) []*Root
