// Package frameflags declares the flags that say how packets lie on a stream,
// so that bridges, sim and the verbs for recordings all take the same ones. Start with Flags.
package frameflags

import (
	"errors"
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// auto is what --framing calls detection.
const auto = "auto"

// Flags is what was given. Format makes sense of it.
type Flags struct {
	given                  framing.Format
	detects                bool
	checkCRC               bool
	telemetry, telecommand *checksum.Checksum // nil unless they were given
}

// ForPort returns the defaults of a live link: Adamant's framing, and packets of up to maxData data bytes.
func ForPort(maxData int) Flags {
	return Flags{given: framing.Format{Framing: framing.Sync{}, MaxData: maxData}}
}

// ForRecording returns the defaults of a recording: the framing is detected, and packets may have any size.
func ForRecording() Flags {
	return Flags{given: framing.Format{MaxData: packed.MaxDataSize}, detects: true}
}

// Declare declares all the flags.
func (f *Flags) Declare(set *settings.Set) {
	f.DeclareFraming(set, "")
	set.Int(&f.given.Prefix, "skip-prefix", 0, framing.MaxPrefix, "pass over `N` bytes before each packet that is read")
	set.Size(&f.given.MaxData, "max-data-bytes", 1, packed.MaxDataSize, "the `SIZE` of the longest data field")
	set.Bool(&f.given.AnyVersion, "any-version", "take headers whatever their version bits")
	set.Bool(&f.checkCRC, "check-crc", "the same as --checksum crc16-ccitt --telecommand-checksum xor8")
	set.Func("checksum", "", "telemetry must end in the checksum `NAME`: crc16-ccitt, crc16-kermit, crc16-x25, "+
		"crc16-xmodem, crc16-modbus, crc32, crc32c or none; add -le for low byte first",
		checksumParser(&f.telemetry, packed.Telemetry))
	set.Func("telecommand-checksum", "", "telecommands must have the checksum `NAME`: one of those, or xor8",
		checksumParser(&f.telecommand, packed.Telecommand))
	set.Repeated(
		"unchecked-apids",
		"the `LIST` of APIDs that carry no checksum, such as 1,5-9",
		func(list string) error {
			if f.given.Unchecked == nil {
				f.given.Unchecked = new(byapid.Set)
			}
			return f.given.Unchecked.AddList(list)
		},
	)
}

// DeclareFraming declares only the flags that writing needs. Their names begin with prefix.
func (f *Flags) DeclareFraming(set *settings.Set, prefix string) {
	var names []string
	if f.detects {
		names = append(names, auto)
	}
	for _, known := range framing.Framings {
		names = append(names, known.Name())
	}
	whose := "the port's "
	if f.detects {
		whose = "the recording's "
	}
	set.Func(prefix+"framing", names[0], whose+"`FRAMING`: "+strings.Join(names, ", "), func(text string) error {
		return f.setFraming(strings.ToLower(strings.TrimSpace(text)), names)
	})
	set.Func(prefix+"sync", fmt.Sprintf("%X", framing.DefaultSync), whose+"sync pattern, as `HEX`", f.setSync)
}

func (f *Flags) setFraming(name string, names []string) error {
	if name == auto && f.detects {
		f.given.Framing = nil
		return nil
	}
	for _, known := range framing.Framings {
		if known.Name() == name {
			f.given.Framing = known
			return nil
		}
	}
	return fmt.Errorf("there is no framing %q: %s", name, phrase.Suggest(name, names))
}

func (f *Flags) setSync(text string) error {
	sync, err := numeral.ParseHex(text)
	if err != nil {
		return err
	}
	if len(sync) < framing.MinSyncSize || len(sync) > framing.MaxSyncSize {
		return fmt.Errorf("a sync pattern has %d to %d bytes, and this has %d",
			framing.MinSyncSize, framing.MaxSyncSize, len(sync))
	}
	f.given.Sync = sync
	return nil
}

func checksumParser(p **checksum.Checksum, kind packed.PacketType) func(string) error {
	return func(name string) error {
		parsed, err := checksum.Parse(name, kind)
		*p = &parsed
		return err
	}
}

// Format returns the format, or how the flags contradict each other.
// If the framing is to be detected, the format has none, and has a sync pattern only if one was given.
func (f *Flags) Format() (framing.Format, error) {
	format := f.given
	if f.checkCRC {
		format.Telemetry = framing.AdamantChecks.Telemetry
		format.Telecommand = framing.AdamantChecks.Telecommand
	}
	if f.telemetry != nil {
		format.Telemetry = *f.telemetry
	}
	if f.telecommand != nil {
		format.Telecommand = *f.telecommand
	}
	switch {
	case format.Framing == nil:
	case format.Framing == framing.Sync{}:
		if format.Sync == nil {
			format.Sync = []byte(framing.DefaultSync)
		}
	case format.Sync != nil:
		return format, fmt.Errorf("%s framing has no sync pattern: leave out one of the two", format.Framing.Name())
	case format.Framing.Delimited() && format.Prefix > 0:
		return format, errors.New(
			"a " + format.Framing.Name() + " frame holds only its packet: leave out --skip-prefix",
		)
	}
	return format, nil
}
