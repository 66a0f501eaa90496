// Package adamant reads Adamant's YAML models: lists of extracted products, and
// the records, arrays and enumerations beside them. Nothing is generated.
package adamant

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Lists reads lists of products. Several count as one list, so their ids are grouped by APID together.
type Lists struct {
	Problems *textfile.Problems
	Time     *timecode.Code // if set, it overrides the files' packet_time

	roots  []dictionary.Root
	byAPID map[packed.APID]int
	names  map[string]textfile.Place
}

// Roots returns a root for each APID, in order of first appearance.
func (l *Lists) Roots() []dictionary.Root { return l.roots }

var productKeys = append([]string{"name", "description", "type", "apid", "offset", "time", "default_at_set_up",
	"bit_offset", "bit_length", "data_type"}, annotationKeys...)

// Add reads one list.
func (l *Lists) Add(root yamlfile.Node) {
	if l.names == nil {
		l.names, l.byAPID = map[string]textfile.Place{}, map[packed.APID]int{}
	}
	types := newLibrary(filepath.Dir(root.Place().File), l.Problems)
	top, code := root.Map("description", "data_products", "packet_time", "with"), l.Time
	if stated := top.Get("packet_time"); stated.Present() {
		parsed, err := timecode.Parse(stated.Word())
		stated.Check(err)
		code = cmp.Or(code, parsed)
	}
	list := top.Need("data_products")
	items := list.Items()
	if list.IsList() && len(items) == 0 {
		list.Failf("data_products is empty: list at least one")
	}
	for _, item := range items {
		m := item.Map(productKeys...)
		entry := l.entry(m, types)
		if apid := packed.APID(m.Need("apid").Int(0, int(packed.MaxAPID))); entry.Parameter != nil {
			l.place(entry, apid, code)
		}
	}
}

func (l *Lists) place(entry dictionary.Entry, apid packed.APID, code *timecode.Code) {
	if _, known := l.byAPID[apid]; !known {
		root := dictionary.Root{Container: &dictionary.Container{Name: fmt.Sprintf("APID %d", apid), Place: entry.Place}, APIDs: new(byapid.Set)}
		root.APIDs.Add(apid)
		l.byAPID[apid], l.roots = len(l.roots), append(l.roots, root)
	}
	root := &l.roots[l.byAPID[apid]]
	if root.Time = cmp.Or(code, root.Time); entry.Parameter.PacketTime {
		root.Time = cmp.Or(root.Time, timecode.SysTime)
	}
	root.Container.Entries = append(root.Container.Entries, entry)
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

func nameOf(m yamlfile.Map) string {
	node := m.Need("name")
	if name := node.Word(); node.Present() && !identifier.MatchString(name) {
		node.Failf("%q cannot be a name: use letters, digits and underscores, and start with a letter", name)
	}
	return node.Word()
}

// entry reads one product. Its Parameter is nil if the type could not be worked out.
func (l *Lists) entry(m yamlfile.Map, types *library) dictionary.Entry {
	p := &dictionary.Parameter{Name: nameOf(m), Description: m.Get("description").Word(), Place: m.Place()}
	if earlier, taken := l.names[strings.ToLower(p.Name)]; taken && p.Name != "" {
		m.Failf("%s is already a product, at %v: rename one of them", p.Name, earlier)
	}
	l.names[strings.ToLower(p.Name)] = p.Place
	switch when := m.Need("time"); strings.ToLower(when.Word()) {
	case "packet_time":
		p.PacketTime = true
	case "current_time", "":
	default:
		when.Failf("time cannot be %q: write current_time or packet_time", when.Word())
	}

	entry := dictionary.Entry{Anchor: dictionary.FromPacketStart, Place: p.Place, Offset: dictionary.HeaderBits}
	entry.Offset += 8*m.Get("offset").Int(0, packed.MaxDataSize-1) + m.Get("bit_offset").Int(0, 8*packed.MaxDataSize-1)
	if !m.Get("bit_offset").Present() {
		m.Need("offset")
	}
	var record *Record
	switch {
	case m.Get("bit_length").Present() && m.Get("type").Present(), m.Get("data_type").Present() && m.Get("type").Present():
		m.Get("type").Failf("a product has either a type, or a bit_length and a data_type: remove one")
	case m.Get("bit_length").Present():
		record = bitField(m)
	case m.Need("type").Present():
		record, p.Verbatim = types.record(m.Get("type")), true
	}
	if record == nil {
		return entry
	}
	if size := record.Type.Size(); size > packed.MaxProductSize {
		m.Get("type").Failf("%s takes %d bytes, and a data product holds %d: split it into several products", record.Type.Name, size, packed.MaxProductSize)
		return entry
	}
	p.Source, p.Default, entry.Parameter = annotated(record.Type, m), defaultOf(record, m.Get("default_at_set_up"), types), p
	return entry
}

// bitField makes the type of a product that gives a width in place of a type.
func bitField(m yamlfile.Map) *Record {
	name := cmp.Or(strings.ToLower(m.Get("data_type").Word()), "uint")
	kind, known := map[string]datatype.Kind{"uint": datatype.Unsigned, "int": datatype.Signed, "float": datatype.Float}[name]
	bits := m.Get("bit_length").Int(1, 64)
	switch {
	case !known:
		m.Get("data_type").Failf("data_type cannot be %q: write uint, int or float", name)
	case kind == datatype.Float && bits != 32 && bits != 64:
		m.Get("bit_length").Failf("a float has 32 or 64 bits: correct bit_length")
	case bits > 0:
		return newRecord(datatype.Record(fmt.Sprint(name, bits), datatype.Field{Name: "Value", Kind: kind, Bits: bits}))
	}
	return nil
}

func defaultOf(record *Record, node yamlfile.Node, types *library) []byte {
	if !node.Present() {
		return nil
	}
	own := &Record{record.Type, slices.Clone(record.Defaults), slices.Clone(record.HasDefault)}
	value, path, f := tokenize(node.Text()), "", &record.Type.Fields[0]
	if len(own.HasDefault) == 1 && value.peek() != "(" && value.peek() != "[" {
		path = f.Name // A bare value will do for a type with one field.
	}
	if !node.Check(own.assign(types.newScope(""), 0, len(own.HasDefault), path, value, 0)) || record.Type.Bits%8 == 0 {
		return own.Defaults
	}
	widened := *f
	widened.Bits = 8 * len(own.Defaults)
	widened.Write(own.Defaults, 0, f.Read(own.Defaults, 0))
	return own.Defaults
}

// IsType reports whether a file holds a record, an array or enumerations, and not a list of products.
func IsType(root yamlfile.Node) bool { return kindOf(root) != "" }

func kindOf(root yamlfile.Node) fileKind {
	switch {
	case root.Has("fields"):
		return recordFile
	case root.Has("enums"):
		return enumsFile
	case root.Has("length"):
		return arrayFile
	}
	return ""
}

// ReadType reads a type's file, with the files beside it that it needs. The result
// is nil for enumerations, and after mistakes.
func ReadType(root yamlfile.Node, problems *textfile.Problems) *Record {
	path := root.Place().File
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	types, f := newLibrary(filepath.Dir(path), problems), &file{path: path, kind: cmp.Or(kindOf(root), recordFile)}
	types.files[strings.ToLower(name)] = f
	if types.read(f, root); f.kind == enumsFile {
		return nil
	}
	return types.build(f, name+".T", datatype.BigEndian, root)
}
