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
	system     *system // where its references start from
}

// parse returns nil after recording why the text is not XML.
func parse(path string, text []byte, problems *textfile.Problems) *element {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil } // textfile has made it UTF-8.
	decoder.Entity = xml.HTMLEntity
	open := []*element{{}}
	var content []byte
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		top := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > dictionary.MaxDepth {
				problems.Addf(textfile.Place{File: path, Line: line}, "the elements nest over %d deep: flatten them", dictionary.MaxDepth)
				return nil
			}
			e := &element{name: token.Name.Local, attributes: token.Attr, line: line}
			top.children, open, content = append(top.children, e), append(open, e), content[:0]
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			top.text, open, content = string(bytes.TrimSpace(content)), open[:len(open)-1], content[:0]
		}
		if errors.Is(err, io.EOF) && len(top.children) == 1 {
			return top.children[0]
		}
		if err != nil {
			cause := "there must be one top element"
			if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
				line, cause = syntax.Line, syntax.Msg
			} else if !errors.Is(err, io.EOF) {
				cause = err.Error()
			}
			problems.Addf(textfile.Place{File: path, Line: line}, "this is not well-formed XML (%s): mend it here, or export the file again", cause)
			return nil
		}
	}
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
	if short := e.attribute("shortDescription"); short != "" || e.child("LongDescription") == nil {
		return short
	}
	return strings.Join(strings.Fields(e.child("LongDescription").text), " ")
}
