// Package commandlist reads Umbilical's own YAML for a board's commands, for teams that have no XTCE or COSMOS text.
// Any mistake fails the load. Start reading at ReadCommands; field.go reads an argument, and type.go its type.
package commandlist

import (
	"cmp"
	"encoding/binary"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

var (
	commandsKey = regexp.MustCompile(`(?im)(?:^[ \t\x{A0}{]*["']?commands["']?|[{,] ?"commands")[ \t]*:`)
	otherKey    = regexp.MustCompile(`(?im)^[{]?["']?(?:services|data_products|downsampled_packets)["']?[ \t]*:`)
	// Adamant's models of commands have the key commands too, and no APID.
	apidKey = regexp.MustCompile(`(?i)(?:^|[\s{,])["']?apid["']?[ \t]*:`)
)

// Recognize knows a list of commands by its key, unless it is part of some other file of ours.
func Recognize(start []byte) dictionary.Likeness {
	if commandsKey.Match(start) && !otherKey.Match(start) {
		return dictionary.Certain
	}
	return dictionary.Unlike
}

// InFolder reports whether a file that was met in a folder is a list of commands.
func InFolder(path string, start []byte) bool {
	extension := strings.ToLower(filepath.Ext(path))
	isYAML := extension == ".yaml" || extension == ".yml"
	return isYAML && Recognize(start) == dictionary.Certain && apidKey.Match(start)
}

// NewReader returns a reader of telemetry, of which the format has none.
func NewReader(dictionary.Reading) dictionary.Reader {
	return func([]dictionary.File) []*dictionary.Root { return nil }
}

// ReadCommands returns the commands of some files, each of which stands alone.
func ReadCommands(reading dictionary.Reading, files []dictionary.File) (definitions []*telecommand.Definition) {
	for _, file := range files {
		before := reading.Problems.Count()
		read := readFile(file, reading.Problems)
		if reading.Problems.Count() == before {
			reportFaults(read, reading.Problems)
		}
		definitions = append(definitions, read...)
	}
	return definitions
}

// reportFaults makes mistakes of what would cost another format only a command or a default.
func reportFaults(definitions []*telecommand.Definition, problems *textfile.Problems) {
	set := telecommand.NewSet(definitions)
	for _, finding := range slices.Concat(set.LeftOut, set.Remarks) {
		problems.Addf(finding.Place, "%s has %v", finding.Command, &finding)
	}
}

// board is what the commands of one file share.
type board struct {
	yamlfile.Map
	scope  string
	little bool

	secondaryHeader bool
	header          []field
	trailer         []field
}

// headers are the forms that can be named in place of a list of fields.
var headers = map[string]string{
	"lasp": `[{name: function_code, type: u8, value: 0}, {name: checksum, type: u8}, {name: id, type: u16}]`,
	"cfs":  `[{name: reserved, type: u1, value: 0}, {name: function_code, type: u7}, {name: checksum, type: u8}]`,
}

func readFile(file dictionary.File, problems *textfile.Problems) (definitions []*telecommand.Definition) {
	root := yamlfile.Parse(file.Path, file.Text, problems)
	if !root.Present() {
		return nil
	}
	b := &board{
		Map: root.Map("name", "description", "apid", "secondary_header", "byte_order", "header", "trailer", "commands"),
	}
	stem, _, _ := strings.Cut(filepath.Base(file.Path), ".")
	b.scope = cmp.Or(b.Get("name").Word(), stem) + "/"
	b.little = isLittle(b.Get("byte_order"), false)
	b.readHeader(problems)
	b.trailer = readFields(b.Get("trailer"), b.little)
	items := b.Need("commands").Items()
	if len(items) == 0 && b.Get("commands").IsList() {
		b.Get("commands").Failf("the list of commands is empty: add one")
	}
	for _, item := range items {
		definitions = append(definitions, b.command(item))
	}
	return definitions
}

func (b *board) readHeader(problems *textfile.Problems) {
	header := b.Get("header")
	if header.IsList() || !header.Present() {
		b.header = readFields(header, b.little)
	} else if fields, known := headers[strings.ToLower(header.Word())]; known {
		b.header = readFields(yamlfile.Parse(header.Place().File, []byte(fields), problems), false)
		b.secondaryHeader = true
	} else {
		header.Failf("there is no header %q: write lasp, cfs or a list of fields", header.Word())
	}
	if flag := b.Get("secondary_header"); flag.Present() {
		b.secondaryHeader = flag.Bool()
	}
}

var commandKeys = []string{"name", "description", "apid", "hazardous", "bytes", "arguments"}

func (b *board) command(item yamlfile.Node) *telecommand.Definition {
	keys := slices.Clone(commandKeys)
	for _, f := range slices.Concat(b.header, b.trailer) {
		if slices.Contains(commandKeys, f.key()) {
			f.node.Failf("a command has the key %s for something else: rename the field", f.key())
		} else {
			keys = append(keys, f.key())
		}
	}
	m := item.Map(keys...)
	d := &telecommand.Definition{
		Name:        readName(m),
		Scope:       b.scope,
		Description: m.Get("description").Word(),
		Hazard:      hazardOf(m.Get("hazardous")),
		Place:       item.Place(),
	}
	d.Parameters = append(d.Parameters, b.primaryHeader(m))
	d.Parameters = append(d.Parameters, assign(b.header, m)...)
	if leading := m.Get("bytes"); leading.Present() {
		value, err := numeral.ParseHex(leading.Text())
		if leading.Check(err) && len(value) > 0 {
			d.Parameters = append(d.Parameters, telecommand.Constant("bytes", value, 8*len(value)))
		}
	}
	d.Parameters = append(d.Parameters, parametersOf(readFields(m.Get("arguments"), b.little))...)
	d.Parameters = append(d.Parameters, assign(b.trailer, m)...)
	oddBits := 0
	for _, p := range d.Parameters {
		d.Entries = append(d.Entries, telecommand.Entry{Parameter: p})
		oddBits = (oddBits + oddBitsOf(p.Type)) % 8
	}
	if oddBits != 0 {
		item.Failf("%s is not whole bytes: add {name: spare, type: u%d, value: 0} where it belongs", d.Name, 8-oddBits)
	}
	return d
}

func (b *board) primaryHeader(command yamlfile.Map) *telecommand.Parameter {
	const telecommandBit, secondaryHeaderBit = 0x1000, 0x0800
	apid := command.Get("apid")
	if !apid.Present() {
		apid = b.Get("apid")
	}
	if !apid.Present() && command.IsMap() {
		command.Failf("the command has no apid: give it one, or give one for all at the top of the file")
	}
	first := telecommandBit | uint16(apid.Int(0, int(packed.MaxAPID)))
	if b.secondaryHeader {
		first |= secondaryHeaderBit
	}
	header := append(binary.BigEndian.AppendUint16(nil, first), byte(packed.Unsegmented)<<6, 0, 0, 0)
	return telecommand.Constant("the primary header", header, 8*len(header))
}

// assign returns the fields of a header or a trailer, with the values that a command gives them.
func assign(fields []field, command yamlfile.Map) (parameters []*telecommand.Parameter) {
	for _, f := range fields {
		p := *f.Parameter
		switch value := command.Get(f.key()); {
		case value.Present():
			p.Role, p.Default = telecommand.Assigned, typed(value)
		case p.Default != nil:
		case telecommand.IsChecksumName(p.Name):
			zero := "0"
			p.Role, p.Default = telecommand.Assigned, &zero
		case command.IsMap():
			command.Failf("the command has no %s: give it one, or give that field a value or a default", f.key())
		}
		parameters = append(parameters, &p)
	}
	return parameters
}

// hazardOf reads true, false, or the reason.
func hazardOf(n yamlfile.Node) string {
	hazardous, err := settings.ParseBool(n.Word())
	switch {
	case !n.Present():
		return ""
	case err != nil:
		return n.Word()
	case hazardous:
		return "it is hazardous"
	}
	return ""
}
