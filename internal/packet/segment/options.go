package segment

import (
	"errors"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Mode is what is done with segments.
type Mode uint8

// The modes.
const (
	Each Mode = iota // every segment is decoded as if it were a whole
	Join
)

var modeNames = []string{Each: "each", Join: "join"}

// Options say what is done with segments.
type Options struct {
	Mode Mode
	Skip int // bytes at the start of each later segment's data that repeat a header
}

// Declare declares the settings.
func (o *Options) Declare(set *settings.Set) {
	settings.Choice(set, &o.Mode, "segments", modeNames, "`HOW` to decode segments, one by one or joined into wholes")
	set.Int(&o.Skip, "segment-skip", 0, packed.MaxDataSize,
		"when joining, leave out `N` bytes that repeat a header at the start of each later segment's data")
}

// Check refuses settings that do not go together.
func (o *Options) Check() error {
	if o.Skip > 0 && o.Mode != Join {
		return errors.New("--segment-skip has no effect unless segments are joined: add --segments join")
	}
	return nil
}
