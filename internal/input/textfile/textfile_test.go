package textfile_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"
	"unicode/utf8"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestATextReadsTheSameHoweverItWasSaved(t *testing.T) {
	const clean = "a: é\nb: 2"
	for _, saved := range append(testkit.AsSaved(clean), "a: é\r\r\nb: 2\x1A") {
		path := testkit.File(t, t.TempDir(), "file", saved)
		testkit.Equal(t, fmt.Sprintf("%q", saved), string(testkit.Must(textfile.Read(path, 100))), clean)
	}
}

func TestMarksAndDeclarationsAreFollowed(t *testing.T) {
	const latin1 = `<?xml version="1.0" encoding="ISO-8859-1"?>`
	for _, c := range []struct{ saved, want string }{
		{"\xFF\xFE\x00\x00a\x00\x00\x00", "a"},
		{"\x00\x00\xFE\xFF\x00\x00\x00a", "a"},
		{"\x00a\x00b", "ab"},
		{latin1 + "\xE9", latin1 + "é"},
		{latin1 + "é", latin1 + "é"},
	} {
		got := testkit.Must(textfile.Decode("file", []byte(c.saved)))
		testkit.Equal(t, fmt.Sprintf("%q", c.saved), string(got), c.want)
	}
}

func TestWhatIsNotTextIsNamed(t *testing.T) {
	for _, c := range []struct{ saved, want string }{
		{"PK\x03\x04", "file: this is a workbook"},
		{"abc\x00", "file: this is binary data"},
		{"\uFFFD\r\n25 \xB0C", "file:2: byte 0xB0 is not UTF-8"},
		{"<?xml encoding='unheard-of'?>\xE9", "file:1: byte 0xE9"},
	} {
		_, err := textfile.Decode("file", []byte(c.saved))
		testkit.Says(t, err, c.want)
	}
}

func TestATypedFileMayBeInWindows1252(t *testing.T) {
	var notices textfile.Problems
	testkit.Must(textfile.DecodeTyped("clean", []byte("25 °C"), &notices))
	testkit.OK(t, notices.Err())

	text := testkit.Must(textfile.DecodeTyped("file", []byte("a\r\n25 \xB0C \x80\x96"), &notices))
	testkit.Equal(t, "the text", string(text), "a\n25 °C €–")
	testkit.Says(t, notices.Err(), "file:2: byte 0xB0...assumed to be in Windows-1252")

	for _, saved := range []string{"\x81", "\uFEFFa\xB0"} {
		_, err := textfile.DecodeTyped("file", []byte(saved), &notices)
		testkit.Says(t, err, "not in Windows-1252 either")
	}
}

func TestAFileThatCannotBeRead(t *testing.T) {
	folder := t.TempDir()
	path := testkit.File(t, folder, "five", "12345")
	testkit.Equal(t, "a file at the limit", string(testkit.Must(textfile.ReadBytes(path, 5))), "12345")
	for _, c := range []struct{ path, want string }{
		{path, "over the limit of 4 bytes"},
		{folder, "this is a folder"},
		{filepath.Join(folder, "absent"), "there is no such file"},
	} {
		_, err := textfile.Read(c.path, 4)
		testkit.Says(t, err, c.path+": ..."+c.want)
	}
}

func TestProblemsAreListedOnceAndUpToALimit(t *testing.T) {
	var problems textfile.Problems
	problems.Add(nil)
	testkit.OK(t, problems.Err())
	for line := range 203 {
		problems.Addf(textfile.Place{File: "f", Line: line}, "bad")
		problems.Addf(textfile.Place{File: "f", Line: line}, "bad")
	}
	testkit.Equal(t, "the count", problems.Count(), 406)
	testkit.Equal(t, "it is full", problems.Full(), true)
	testkit.Equal(t, "the lines", len(problems.Lines()), 201)
	testkit.Says(t, problems.Err(), "f: bad\nf:1: bad\n", "f:199: bad\nand 3 more")
}

func FuzzDecode(f *testing.F) {
	for _, saved := range append(testkit.AsSaved("a: é\n"), "<?xml encoding='latin1'?>\xE9") {
		f.Add([]byte(saved))
	}
	f.Fuzz(func(t *testing.T, saved []byte) {
		text, err := textfile.Decode("file", saved)
		if err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) {
			t.Errorf("%q gives %q", saved, text)
		}
	})
}
