package xtce

import "strings"

// A parameter or a container goes by its short name, unless that would stand for two things. Files that neither
// refer to another nor are referred to have nothing in common, and so do not affect each other's names.

// namer knows which names of one kind are used more than once.
type namer struct {
	inFile map[fileName]int
	files  map[string]int // how many of the linked files use each name
}

type fileName struct {
	file *file
	name string
}

func (r *reader) newNamer(k kind) namer {
	n := namer{inFile: map[fileName]int{}, files: map[string]int{}}
	for _, e := range r.declared[k] {
		key := fileName{e.file, e.attribute("name")}
		n.inFile[key]++
		if n.inFile[key] == 1 && e.file.linked {
			n.files[key.name]++
		}
	}
	return n
}

func (n namer) nameOf(e *element) string {
	name := e.attribute("name")
	switch {
	case e.file.linked && n.files[name] > 1:
		return strings.TrimPrefix(e.path(), "/")
	case n.inFile[fileName{e.file, name}] > 1:
		return e.system.path + name
	}
	return name
}

// nameParts waits until all is read, as only then is it known which files are linked.
func (r *reader) nameParts() {
	names := r.newNamer(parameterKind)
	for _, p := range r.parts {
		p.Name = names.nameOf(p.element) + p.suffix
	}
}
