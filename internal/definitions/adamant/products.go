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

// lists is the lists of products that have been read so far.
type lists struct {
	dictionary.Reading

	roots  []*dictionary.Root // in order of first appearance
	byAPID map[packed.APID]*dictionary.Root
	names  map[string]textfile.Place // of the products, in lower case
}

var productKeys = slices.Concat([]string{
	"name", "description", "type", "apid", "offset", "time", "default_at_set_up",
	"bit_offset", "bit_length", "data_type",
}, annotationKeys)

// add reads one list.
func (l *lists) add(root yamlfile.Node) {
	types := newLibrary(filepath.Dir(root.Place().File), l.Reading)
	top := root.Map("description", "data_products", "packet_time", "with")
	var code *timecode.Code
	if stated := top.Get("packet_time"); stated.Present() {
		parsed, err := timecode.Parse(stated.Word())
		stated.Check(err)
		code = parsed
	}
	list := top.Need("data_products")
	items := list.Items()
	if list.IsList() && len(items) == 0 {
		list.Failf("data_products is empty: list at least one")
	}
	for _, item := range items {
		m := item.Map(productKeys...)
		entry := l.readProduct(m, types)
		apid := packed.APID(m.Need("apid").Int(0, int(packed.MaxAPID)))
		if entry.Parameter != nil {
			l.place(entry, apid, code)
		}
	}
}

// place adds an entry to the root of its APID.
func (l *lists) place(entry dictionary.Entry, apid packed.APID, code *timecode.Code) {
	root := l.byAPID[apid]
	if root == nil {
		root = &dictionary.Root{
			Container: &dictionary.Container{Name: fmt.Sprintf("APID %d", apid), Place: entry.Place},
			APIDs:     new(byapid.Set),
		}
		root.APIDs.Add(apid)
		l.byAPID[apid] = root
		l.roots = append(l.roots, root)
	}
	// The user's code overrides the file's.
	switch given := l.Time.For(apid); {
	case given != nil && entry.Parameter.PacketTime:
		root.Time = timecode.Always(given)
	case given != nil:
		root.Time = cmp.Or(root.Time, l.Time)
	case code != nil:
		root.Time = timecode.Always(code)
	case root.Time == nil && entry.Parameter.PacketTime:
		root.Time = timecode.Always(timecode.SysTime)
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

// readProduct returns an entry whose Parameter is nil if the type could not be worked out.
func (l *lists) readProduct(m yamlfile.Map, types *library) dictionary.Entry {
	p := &dictionary.Parameter{Name: nameOf(m), Description: m.Get("description").Word(), Place: m.Place()}
	if earlier, taken := l.names[strings.ToLower(p.Name)]; taken && p.Name != "" {
		m.Failf("%s is already a product, at %v: rename one of them", p.Name, earlier)
	}
	l.names[strings.ToLower(p.Name)] = p.Place
	p.PacketTime = isPacketTime(m.Need("time"))

	entry := dictionary.Entry{Anchor: dictionary.FromPacketStart, Offset: offsetOf(m), Place: p.Place}
	record := typeOf(m, types)
	if record == nil {
		return entry
	}
	record.NeedFixedSize("a product")
	if size := record.Type.Size(); size > packed.MaxProductSize {
		m.Get("type").Failf("%s takes %d bytes, and a data product holds %d: split it into several products",
			record.Type.Name, size, packed.MaxProductSize)
		return entry
	}
	p.Verbatim = m.Get("type").Present()
	p.Source = annotated(record.Type, m)
	p.Default = defaultOf(record, m.Get("default_at_set_up"), types)
	entry.Parameter = p
	return entry
}

func isPacketTime(when yamlfile.Node) bool {
	switch strings.ToLower(when.Word()) {
	case "packet_time":
		return true
	case "current_time", "":
	default:
		when.Failf("time cannot be %q: write current_time or packet_time", when.Word())
	}
	return false
}

// offsetOf returns a product's first bit in the packet. Its offset and bit_offset add up, from the end of the header.
func offsetOf(m yamlfile.Map) int {
	byteOffset := m.Get("offset").Int(0, packed.MaxDataSize-1)
	bitOffset := m.Get("bit_offset").Int(0, 8*packed.MaxDataSize-1)
	if !m.Get("bit_offset").Present() {
		m.Need("offset")
	}
	return dictionary.HeaderBits + 8*byteOffset + bitOffset
}

// typeOf returns a product's type, or nil after recording why not.
func typeOf(m yamlfile.Map, types *library) *Record {
	hasLength := m.Get("bit_length").Present()
	if m.Get("type").Present() && (hasLength || m.Get("data_type").Present()) {
		m.Get("type").Failf("a product has either a type, or a bit_length and a data_type: remove one")
		return nil
	}
	if hasLength {
		return bitField(m)
	}
	name := m.Need("type")
	if !name.Present() {
		return nil
	}
	return types.record(name, types.folder)
}

var bitFieldKinds = map[string]datatype.Kind{"uint": datatype.Unsigned, "int": datatype.Signed, "float": datatype.Float}

// bitField makes the type of a product that gives a width in place of a type.
func bitField(m yamlfile.Map) *Record {
	name := cmp.Or(strings.ToLower(m.Get("data_type").Word()), "uint")
	kind, known := bitFieldKinds[name]
	bits := m.Get("bit_length").Int(1, 64)
	switch {
	case !known:
		m.Get("data_type").Failf("data_type cannot be %q: write uint, int or float", name)
	case kind == datatype.Float && bits != 32 && bits != 64:
		m.Get("bit_length").Failf("a float has 32 or 64 bits: correct bit_length")
	case bits > 0:
		value := datatype.Field{Name: "Value", Kind: kind, Bits: bits}
		return newRecord(datatype.Record(fmt.Sprint(name, bits), value))
	}
	return nil
}

// defaultOf returns the bytes of a default_at_set_up, or nil if there is none.
func defaultOf(record *Record, node yamlfile.Node, types *library) []byte {
	if !node.Present() {
		return nil
	}
	// Other products share the record, so its defaults are changed in a copy.
	own := &Record{
		Type:       record.Type,
		Defaults:   slices.Clone(record.Defaults),
		HasDefault: slices.Clone(record.HasDefault),
	}
	value := tokenize(node.Text())
	fields := record.Type.Fields
	target := component{first: 0, end: len(fields)}
	if len(fields) == 1 && !opensGroup(value.peek()) {
		target.path = fields[0].Name // A bare value will do for a type with one field.
	}
	err := own.assign(types.emptyScope(types.folder), target, value, 0)
	node.Check(err)
	if err == nil && record.Type.Bits%8 != 0 {
		// Only a bitField can end within a byte, and its product holds it right-aligned.
		widened := fields[0]
		widened.Bits = 8 * len(own.Defaults)
		widened.Write(own.Defaults, 0, fields[0].Read(own.Defaults, 0))
	}
	return own.Defaults
}
