package definitions

import (
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/fieldcsv"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/xtce"
)

// Format names a way of writing definitions.
type Format string

// YAML is Adamant's format. FormatOf also gives it for YAML that holds no definitions, such as an assembly.
const YAML Format = "Adamant's YAML"

// formats lists every format. A new one is a folder beside these, and a line here.
var formats = []format{
	{name: YAML, recognize: adamant.Recognize, newReader: adamant.NewReader, numberedFirst: true},
	{name: "XTCE", recognize: xtce.Recognize, newReader: xtce.NewReader},
	{name: "ccsdspy's CSV", recognize: fieldcsv.Recognize, newReader: fieldcsv.NewReader},
}

// format is how one kind of file is recognised and read.
type format struct {
	name Format
	// recognize judges the first sampleBytes of a file.
	recognize func(start []byte) dictionary.Likeness
	// newReader is called once for each Load.
	newReader func(dictionary.Reading) dictionary.Reader
	// numberedFirst gives its products the lowest ids, so that files of other formats never change them.
	numberedFirst bool
}

// sampleBytes is how much of a file decides its format.
const sampleBytes = 64 << 10

// FormatOf tells a file's format by its text.
func FormatOf(text []byte) Format { return recognize(text).name }

// recognize returns the format that a text is most like. Of equals, the one listed first wins.
func recognize(text []byte) format {
	start := text[:min(len(text), sampleBytes)]
	best, bestLikeness := formats[0], dictionary.Unlike
	for _, f := range formats {
		if likeness := f.recognize(start); likeness > bestLikeness {
			best, bestLikeness = f, likeness
		}
	}
	return best
}

// formatNames lists the formats in words, as "A, B or C".
func formatNames() string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = string(f.name)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
