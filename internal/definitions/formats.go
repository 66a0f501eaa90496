package definitions

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/commandlist"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/cosmos"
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
	{
		name:          YAML,
		recognize:     adamant.Recognize,
		inFolder:      isProductList,
		newReader:     adamant.NewReader,
		numberedFirst: true,
	},
	// COSMOS text comes before XTCE, which takes whatever starts with <, as a tag of Ruby does.
	{
		name:         "COSMOS text",
		recognize:    cosmos.Recognize,
		inFolder:     cosmos.InFolder,
		newReader:    cosmos.NewReader,
		readCommands: cosmos.ReadCommands,
	},
	{
		name:         "XTCE",
		recognize:    xtce.Recognize,
		inFolder:     isSpaceSystem,
		newReader:    xtce.NewReader,
		readCommands: xtce.ReadCommands,
	},
	{
		name:      "ccsdspy's CSV",
		recognize: fieldcsv.Recognize,
		inFolder:  fieldcsv.InFolder,
		newReader: fieldcsv.NewReader,
		takesAPID: true,
	},
	{
		name:         "a YAML list of commands",
		recognize:    commandlist.Recognize,
		inFolder:     commandlist.InFolder,
		newReader:    commandlist.NewReader,
		readCommands: commandlist.ReadCommands,
	},
}

// format is how one kind of file is recognised and read.
type format struct {
	name Format
	// recognize judges the first sampleBytes of a file.
	recognize func(start []byte) dictionary.Likeness
	// inFolder reports whether a file that was met in a folder is of the format. It is stricter than recognize,
	// as a folder also holds licences, notes and the files of other tools.
	inFolder func(path string, start []byte) bool
	// newReader is called once for each load that has files of the format.
	newReader func(dictionary.Reading) dictionary.Reader
	// readCommands is nil for a format that has none.
	readCommands commandReader
	// numberedFirst gives its products the lowest ids, so that files of other formats never change them.
	numberedFirst bool
	// takesAPID says that its files may need an --apid. One of them may be named several times, with one each.
	takesAPID bool
}

// sampleBytes is how much of a file decides its format.
const sampleBytes = 64 << 10

// FormatOf tells a file's format by its text.
func FormatOf(text []byte) Format { return recognize(text).name }

// recognize returns the format that a text is most like. Of equals, the one listed first wins.
func recognize(text []byte) *format {
	start := text[:min(len(text), sampleBytes)]
	best, bestLikeness := &formats[0], dictionary.Unlike
	for i, f := range formats {
		if likeness := f.recognize(start); likeness > bestLikeness {
			best, bestLikeness = &formats[i], likeness
		}
	}
	return best
}

// claim returns the format of a file that was met in a folder, or nil if it holds no definitions.
func claim(path string, start []byte) *format {
	for i, f := range formats {
		if f.inFolder(path, start) {
			return &formats[i]
		}
	}
	return nil
}

var (
	productListKey = regexp.MustCompile(`(?m)^[ \t{]*["']?(?i:data_products)["']?[ \t]*:`)
	// Adamant's other models have the key data_products too, but their products have no APID.
	apidKey            = regexp.MustCompile(`\b(?i:apid)["']?[ \t]*:`)
	spaceSystemElement = regexp.MustCompile(`<(?:[\w.-]+:)?SpaceSystem[\s>/]`)
)

// isProductList leaves out the files of types, which are read when a list names them.
func isProductList(path string, start []byte) bool {
	name := strings.ToLower(filepath.Base(path))
	isYAML := strings.HasSuffix(name, ".yaml") || strings.HasSuffix(name, ".yml")
	hasKeys := productListKey.Match(start) && apidKey.Match(start)
	return isYAML && (hasKeys || strings.Contains(name, ".extracted_products."))
}

// isSpaceSystem takes a file named .xtce whatever it holds, so that a damaged one is reported.
func isSpaceSystem(path string, start []byte) bool {
	isXML := xtce.Recognize(start) != dictionary.Unlike
	return isXML && spaceSystemElement.Match(start) || strings.EqualFold(filepath.Ext(path), ".xtce")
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
