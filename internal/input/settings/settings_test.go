package settings_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// values has a setting of each kind.
type values struct {
	name, file   string
	files, peers []string
	verbose      bool
	count, size  int
	wait         time.Duration
	rate         float64
	parity       uint8
}

func declare() (*settings.Set, *values) {
	set, v := settings.New(), new(values)
	set.String(&v.name, "name", "")
	set.Path(&v.file, "file", "")
	set.Paths(&v.files, "files", "")
	set.Repeated("peer", "", func(text string) error {
		v.peers = append(v.peers, text)
		return nil
	})
	set.Bool(&v.verbose, "verbose", "")
	set.Int(&v.count, "count", 1, 9, "")
	set.Size(&v.size, "queue-bytes", 1, 1<<30, "")
	set.Duration(&v.wait, "wait", time.Millisecond, time.Minute, "")
	set.Float(&v.rate, "rate", 0, 10, "")
	settings.Choice(set, &v.parity, "parity", []string{"none", "odd"}, "")
	return set, v
}

func TestAFlagWinsOverItsVariable(t *testing.T) {
	set, got := declare()
	testkit.OK(t, set.Flags().Parse([]string{"--count=3", "--verbose", "--wait", "2 s", "--parity=ODD"}))
	environment := map[string]string{
		"UMBILICAL_COUNT":       "4",
		"UMBILICAL_NAME":        " a; b ",
		"UMBILICAL_PEER":        "a b;c\nd",
		"UMBILICAL_FILES":       "my file;other",
		"UMBILICAL_QUEUE_BYTES": "2KiB",
	}
	testkit.OK(t, set.ReadEnvironment(func(name string) string { return environment[name] }))
	testkit.Equal(t, "the values", *got, values{
		name:    "a; b",
		files:   []string{"my file", "other"},
		peers:   []string{"a", "b", "c", "d"},
		verbose: true,
		count:   3,
		size:    2048,
		wait:    2 * time.Second,
		parity:  1,
	})
	testkit.Equal(t, "name is given", set.Given("name"), true)
	testkit.Equal(t, "rate is given", set.Given("rate"), false)
}

func TestEveryBadVariableIsNamed(t *testing.T) {
	set, _ := declare()
	testkit.Says(t, set.ReadEnvironment(func(string) string { return "NaN" }),
		"UMBILICAL_VERBOSE: ...neither true nor false",
		"UMBILICAL_COUNT: ...from 1 to 9",
		"UMBILICAL_QUEUE_BYTES: ...from 1 to 1GiB",
		"UMBILICAL_WAIT: ...give a unit",
		"UMBILICAL_RATE: ...from 0 to 10",
		"UMBILICAL_PARITY: ...one of none, odd")
}

func TestAnAssemblysKeys(t *testing.T) {
	set, got := declare()
	absolute := t.TempDir()
	testkit.OK(t, set.Apply("files", "a", "bench"))
	testkit.OK(t, set.Apply("files", absolute, "bench"))
	testkit.OK(t, set.Flags().Set("file", "b"))
	testkit.Equal(t, "the paths from a file", got.files, []string{filepath.Join("bench", "a"), absolute})
	testkit.Equal(t, "a later flag's path", got.file, "b")

	testkit.Equal(t, "it has Queue_Bytes", set.Has("Queue_Bytes"), true)
	testkit.OK(t, set.Apply("Queue_Bytes", "1", ""))
	testkit.Says(t, set.Apply("queue-bytes", "2", ""), "takes one value")
	testkit.Says(t, set.Apply("parit", "odd", ""), `unknown key "parit": did you mean parity?`)
	testkit.Says(t, set.Apply("wait", "2m", ""), "wait: ...from 1ms to 1m0s")
}

func parseSize(text string) (int, error) {
	set, v := declare()
	err := set.Apply("queue-bytes", text, "")
	return v.size, err
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int{"7": 7, "7B": 7, "0x1B": 27, "2 kb": 2000, "3MiB": 3 << 20, "1GB": 1e9} {
		testkit.Equal(t, text, testkit.Must(parseSize(text)), want)
	}
	for _, text := range []string{"0", "2GiB", "1.5MiB", "KiB", "1k", "9007199254740993KiB"} {
		_, err := parseSize(text)
		testkit.Says(t, err, "is not a size")
	}
	for size, want := range map[int]string{0: "0", 1025: "1025", 1536 << 10: "1536KiB", 1 << 30: "1GiB"} {
		testkit.Equal(t, "a formatted size", settings.FormatSize(size), want)
	}
}

func FuzzValues(f *testing.F) {
	for _, text := range []string{"5", "64KiB", "250ms", "yes", "a;b"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		set, v := declare()
		_ = set.ReadEnvironment(func(string) string { return text }) // No text suits every kind.
		if v.size != 0 {
			testkit.Equal(t, "the size, read again", testkit.Must(parseSize(settings.FormatSize(v.size))), v.size)
		}
		if v.count < 0 || v.count > 9 {
			t.Errorf("the count is %d", v.count)
		}
	})
}
