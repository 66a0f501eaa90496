package xtce

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// element is one XML element. Namespaces are ignored, so any prefix will do, or
// none. The methods that look into one take nil for an absent element.
type element struct {
	name       string
	attributes []xml.Attr
	children   []*element
	text       string
	line       int
	file       *file
	system     *system // where its references start from

	twin *element // a declaration of the same name, which makes references to it ambiguous
	used bool     // it is a parameter that a container needs
}

// file is one file of the database.
type file struct {
	path   string
	name   string // of its top space system
	linked bool   // it refers to another file, or another to it
}

func (e *element) place() textfile.Place { return textfile.Place{File: e.file.path, Line: e.line} }

// path returns the absolute name of what the element declares.
func (e *element) path() string { return e.system.absolute + "/" + e.attribute("name") }

// parse returns nil after recording why the text is not XML.
func parse(f *file, text []byte, problems *textfile.Problems) *element {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// Whatever encoding the file declares, textfile has made it UTF-8.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	decoder.Entity = xml.HTMLEntity

	document := new(element)
	open := []*element{document} // from the outermost
	var content []byte           // since the last tag
	for {
		line, _ := decoder.InputPos()
		at := textfile.Place{File: f.path, Line: line}
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(document.children) == 1 {
			return document.children[0]
		}
		if err != nil {
			reportMalformed(err, at, problems)
			return nil
		}
		current := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > dictionary.MaxDepth {
				problems.Addf(at, "the elements nest over %d deep: flatten them", dictionary.MaxDepth)
				return nil
			}
			e := &element{name: token.Name.Local, attributes: token.Attr, line: line, file: f}
			current.children = append(current.children, e)
			open = append(open, e)
			content = content[:0]
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			current.text = string(bytes.TrimSpace(content))
			open = open[:len(open)-1]
			content = content[:0]
		}
	}
}

func reportMalformed(err error, at textfile.Place, problems *textfile.Problems) {
	cause := err.Error()
	var syntax *xml.SyntaxError
	switch {
	case errors.As(err, &syntax):
		cause = syntax.Msg
		at.Line = syntax.Line
	case errors.Is(err, io.EOF):
		cause = "there must be one top element"
	}
	problems.Addf(at, "this is not well-formed XML (%s): mend it here, or export the file again", cause)
}

// child follows a path of names, taking the first element of each.
func (e *element) child(path ...string) *element {
	if e == nil || len(path) == 0 {
		return e
	}
	for _, c := range e.children {
		if c.name == path[0] {
			return c.child(path[1:]...)
		}
	}
	return nil
}

// all returns the children.
func (e *element) all() []*element {
	if e == nil {
		return nil
	}
	return e.children
}

// attribute returns "" for one that is absent.
func (e *element) attribute(name string) string {
	value, _ := e.lookup(name)
	return strings.TrimSpace(value)
}

// lookup returns an attribute as it was written, and whether it is there.
func (e *element) lookup(name string) (string, bool) {
	if e != nil {
		for _, a := range e.attributes {
			if a.Name.Local == name {
				return a.Value, true
			}
		}
	}
	return "", false
}

func (e *element) description() string {
	short, long := e.attribute("shortDescription"), e.child("LongDescription")
	if short != "" || long == nil {
		return short
	}
	return strings.Join(strings.Fields(long.text), " ")
}
