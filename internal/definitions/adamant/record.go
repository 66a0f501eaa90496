package adamant

import (
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// Record is a packed record or array.
type Record struct {
	Type *datatype.Type
	// Defaults holds the packed `default` of each field for which HasDefault is set.
	Defaults   []byte
	HasDefault []bool

	variable yamlfile.Node // a variable_length within it, if there is one; Type then has the greatest length
}

// NeedFixedSize records a problem if the record's length varies, for a use, such as "a product", that forbids it.
func (r *Record) NeedFixedSize(use string) {
	if r.variable.Present() {
		r.variable.Failf("variable_length is not supported, as %s has a fixed size: "+
			"remove it, and the field has its full length", use)
	}
}

func newRecord(t *datatype.Type) *Record {
	return &Record{Type: t, Defaults: make([]byte, t.Size()), HasDefault: make([]bool, len(t.Fields))}
}

// orderBySuffix has the packed types of a package. Those for hardware registers are laid out as the plain ones are.
var orderBySuffix = map[string]datatype.Order{
	"t": datatype.BigEndian, "t_le": datatype.LittleEndian,
	"volatile_t": datatype.BigEndian, "volatile_t_le": datatype.LittleEndian,
	"atomic_t": datatype.BigEndian, "atomic_t_le": datatype.LittleEndian,
	"register_t": datatype.BigEndian, "register_t_le": datatype.LittleEndian,
}

// packedName splits X.T or X.T_Le.
func packedName(name string) (pkg string, order datatype.Order, ok bool) {
	pkg, suffix, _ := strings.Cut(name, ".")
	order, ok = orderBySuffix[strings.ToLower(suffix)]
	return pkg, order, ok
}

// record resolves the packed type that a node, of a file in some folder, names. It returns nil after recording why not.
func (l *library) record(at yamlfile.Node, folder string) *Record {
	name := at.Word()
	pkg, order, ok := packedName(name)
	if !ok {
		at.Failf("%q is not a packed type: write %s.T, or %[2]s.T_Le for little-endian", name, pkg)
		return nil
	}
	f, err := l.file(pkg, folder)
	if err != nil {
		at.Failf("%v", err)
		return nil
	}
	if f != nil && f.holdsPackedType() {
		return l.build(f, name, order, at)
	}
	if standard := standardRecords()[strings.ToLower(pkg)]; standard != nil {
		return newRecord(inOrder(standard, order))
	}
	fix := fmt.Sprintf("put %s.record.yaml or %[1]s.array.yaml %s", strings.ToLower(pkg), whereTypesAre)
	if nearest, ok := phrase.Nearest(pkg, l.recordNames()); ok {
		fix += fmt.Sprintf(", or did you mean %s%s?", nearest, name[len(pkg):])
	}
	at.Failf("the type %s is not known: %s", name, fix)
	return nil
}

// inOrder returns a copy of a built-in type in a byte order.
func inOrder(standard *datatype.Type, order datatype.Order) *datatype.Type {
	t := *standard
	if order == datatype.LittleEndian {
		t.Name += "_Le"
	}
	t.Fields = slices.Clone(t.Fields)
	for i := range t.Fields {
		t.Fields[i].Order = order
	}
	return &t
}

// build returns a file's type, which is laid out once in each byte order. It returns nil after recording why not.
func (l *library) build(f *file, name string, order datatype.Order, at yamlfile.Node) *Record {
	if built, done := f.records[order]; done {
		return built
	}
	if f.building || l.depth >= dictionary.MaxDepth {
		at.Failf("the type %s contains itself, or nests over %d deep: break the chain", name, dictionary.MaxDepth)
		return nil
	}
	problemsBefore := l.problems.Count()
	b := builder{library: l, scope: f.scope, order: order}
	f.building = true
	l.depth++
	if f.kind == arrayFile {
		b.addElements(f.root)
	} else {
		b.addFields(f.root.Need("fields"))
	}
	l.depth--
	f.building = false

	var built *Record
	alreadyReported := l.problems.Count() > problemsBefore || b.broken || !f.root.IsMap()
	switch {
	case alreadyReported:
		l.blameTemplates(f)
	case b.bits == 0 || b.bits%8 != 0:
		f.root.Failf("%s is %d bits long, and a packed type is whole bytes: add a field of %d bits to pad it",
			name, b.bits, 8-b.bits%8)
	default:
		built = b.finish(name)
	}
	f.records[order] = built
	return built
}
