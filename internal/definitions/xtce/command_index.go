package xtce

import (
	"path"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// commandKind is a sort of thing that a command may refer to, in the words of a message.
type commandKind string

const (
	anArgumentType   commandKind = "an argument type"
	aMetaCommand     commandKind = "a command"
	aContainer       commandKind = "a container"
	aParameter       commandKind = "a parameter"
	aTypeOfParameter commandKind = "a parameter type"
)

var commandKinds = map[string]commandKind{
	"ArgumentTypeSet":     anArgumentType,
	"MetaCommandSet":      aMetaCommand,
	"CommandContainerSet": aContainer,
	"ContainerSet":        aContainer,
	"ParameterSet":        aParameter,
	"ParameterTypeSet":    aTypeOfParameter,
}

// commandName is the absolute name of something of one kind.
type commandName struct {
	kind commandKind
	path string
}

// declaration is where an element was declared.
type declaration struct {
	*element
	owner       *element // the MetaCommand that holds a container, if one does
	forCommands bool     // it is in CommandMetaData
}

// index records what a SpaceSystem declares, and those within it.
func (r *commandReader) index(e *element, parent *system) {
	s := &system{parent: parent, absolute: parent.absolute + "/" + e.attribute("name")}
	for _, c := range e.children {
		switch c.name {
		case "SpaceSystem":
			r.index(c, s)
		case "CommandMetaData", "TelemetryMetaData":
			s.adopt(c)
			r.indexSets(c)
		}
	}
}

func (r *commandReader) indexSets(metaData *element) {
	declare := func(k commandKind, item, owner *element) {
		name := commandName{k, item.path()}
		r.names[name] = append(r.names[name], declaration{item, owner, metaData.name == "CommandMetaData"})
	}
	for _, set := range metaData.children {
		k, known := commandKinds[set.name]
		for _, item := range set.children {
			if !known || strings.HasSuffix(item.name, "Ref") {
				continue
			}
			declare(k, item, nil)
			if k != aMetaCommand {
				continue
			}
			r.commands = append(r.commands, item)
			if own := item.child("CommandContainer"); own != nil {
				declare(aContainer, own, item)
			}
		}
	}
}

// candidates returns what a reference may mean: what the nearest system has by that name. Its own file's
// declarations hide those of other files, and those for commands hide telemetry's.
func (r *commandReader) candidates(k commandKind, from *element, reference string) (found []declaration) {
	for s := from.system; s != nil && found == nil; s = s.parent {
		if !strings.HasPrefix(reference, "/") || s.parent == nil {
			found = r.names[commandName{k, path.Join("/", s.absolute, reference)}]
		}
	}
	found = preferred(found, func(d declaration) bool { return d.file == from.file })
	return preferred(found, func(d declaration) bool { return d.forCommands })
}

// preferred returns the declarations that pass a test, or all of them if none does.
func preferred(all []declaration, test func(declaration) bool) (passed []declaration) {
	for _, d := range all {
		if test(d) {
			passed = append(passed, d)
		}
	}
	if passed == nil {
		return all
	}
	return passed
}

// follow resolves the reference in an attribute. After recording a mistake it gives one with no element.
func (r *commandReader) follow(k commandKind, from *element, attribute string) declaration {
	reference := from.attribute(attribute)
	found := r.candidates(k, from, reference)
	switch len(found) {
	case 0:
		r.mistakeOf("a reference to "+string(k)+" that does not exist", from, "%s=%q in %s: %s",
			attribute, reference, from.name, r.nearestTo(k, reference))
	case 1:
		return found[0]
	default:
		r.mistakeOf("a reference to a name that is declared twice", from,
			"%s is declared at %s and at %s: remove or rename one of them", reference, found[0].place(),
			found[1].place())
	}
	return declaration{}
}

func (r *commandReader) nearestTo(k commandKind, reference string) string {
	const fix = "correct the name, declare it, or give the file that does"
	if r.suggestions >= maxSuggestions {
		return fix
	}
	r.suggestions++
	var names []string
	for name := range r.names {
		if name.kind == k {
			names = append(names, path.Base(name.path))
		}
	}
	slices.Sort(names)
	if nearest, ok := phrase.Nearest(path.Base(reference), names); ok && nearest != path.Base(reference) {
		return "did you mean " + nearest + "?"
	}
	return fix
}
