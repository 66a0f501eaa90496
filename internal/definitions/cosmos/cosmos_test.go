package cosmos_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// mission returns a number of packets of 50 items, with one APID and ID items that differ.
func mission(packets int) string {
	var text strings.Builder
	for p := range packets {
		fmt.Fprintf(&text, "%sAPPEND_ID_ITEM KIND 16 UINT %d\n", head(fmt.Sprint("P", p), "1", "LITTLE_ENDIAN"), p)
		for i := range 50 {
			fmt.Fprintf(&text, "  APPEND_ITEM ITEM_%d 16 UINT \"An item\"\n    STATE OFF 0\n    UNITS Volts V\n", i)
		}
	}
	return text.String()
}

func BenchmarkLoad(b *testing.B) {
	for _, packets := range []int{100, 1000} {
		options := definitions.Options{Paths: []string{testkit.File(b, b.TempDir(), "defs.txt", mission(packets))}}
		b.Run(fmt.Sprint(packets, " packets"), func(b *testing.B) {
			for b.Loop() {
				testkit.Equal(b, "the packets", len(loadWith(b, options).Shapes), packets)
			}
		})
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{
		little + "APPEND_ITEM N 8 UINT\nAPPEND_ARRAY_ITEM A 4 INT 0 '' BIG_ENDIAN\n" +
			"VARIABLE_BIT_SIZE N 4 -4\nITEM B -12 9 INT",
		big + "APPEND_ID_ITEM K 8 UINT 1\nSTATE A ANY RED\n" +
			"APPEND_ITEM S -8 STRING \"a\" \\\n\"b\"\nSTATE X 'y'\n" + sound,
		big + "APPEND_ITEM F 32 FLOAT\nSEG_POLY_READ_CONVERSION 0 1 2\n" +
			"LIMITS DEFAULT 1 ENABLED 0 1 2 3\n" + appending("Z"),
		"<% if a %>\n" + sound + "<% end %>" + big + "ITEM <%= b %> 48 8 UINT\nGENERIC_READ_CONVERSION_START\n",
	} {
		f.Add(seed, testkit.Hex("0102030405060708"))
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		testkit.OK(t, os.MkdirAll(filepath.Join(folder, "cmd_tlm"), 0o755))
		testkit.File(t, folder, "cmd_tlm/defs.txt", text)
		l, err := tryLoad(definitions.Options{Paths: []string{folder}})
		if err != nil && !strings.Contains(err.Error(), folder) {
			t.Errorf("the error names no file: %v", err)
		}
		if err == nil && len(data) > 0 && len(data) < 4096 {
			l.values(fmt.Sprintf("%x", data))
		}
	})
}
