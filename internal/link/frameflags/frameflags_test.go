package frameflags_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/frameflags"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// describe returns what a command line makes of some defaults, or its error.
func describe(flags frameflags.Flags, line string) string {
	set := settings.New()
	flags.Declare(set)
	if err := set.Flags().Parse(strings.Fields(line)); err != nil {
		return err.Error()
	}
	format, err := flags.Format()
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf(
		"%T [%X] %d %v %v",
		format.Framing,
		format.Sync,
		format.MaxData,
		format.Telemetry,
		format.Telecommand,
	)
}

func TestFlags(t *testing.T) {
	for line, want := range map[string]string{
		"":                                "framing.Sync [FED4AFEE] 1274 none none",
		"--framing KISS --check-crc":      "framing.KISS [] 1274 crc16-ccitt xor8",
		"--checksum crc32-le --check-crc": "framing.Sync [FED4AFEE] 1274 crc32-le xor8",
		"--check-crc --telecommand-checksum none": "framing.Sync [FED4AFEE] 1274 crc16-ccitt none",
		"--framing slpi":                 "did you mean slip?",
		"--framing auto":                 `there is no framing "auto"`,
		"--framing cobs --sync 1234":     "cobs framing has no sync pattern",
		"--framing slip --skip-prefix 4": "leave out --skip-prefix",
		"--sync 12":                      "2 to 8 bytes",
	} {
		testkit.Says(t, describe(frameflags.ForPort(1274), line), want)
	}
	testkit.Equal(t, "a recording's", describe(frameflags.ForRecording(), "--framing auto"), "<nil> [] 65536 none none")
}
