package cosmos

import (
	"cmp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
)

// commandList is the commands that have been read so far.
type commandList struct {
	dictionary.Reading

	commands []*command // in order of definition; one that replaces another has its place
	byName   map[packetName]*command
}

// ReadCommands returns a definition for each COMMAND of all targets. A fault costs only its command.
// It is a pass of its own, so that commands cost telemetry nothing.
func ReadCommands(reading dictionary.Reading, files []dictionary.File) (definitions []*telecommand.Definition) {
	if !withinLimit(files, reading.Problems) {
		return nil
	}
	l := &commandList{Reading: reading, byName: map[packetName]*command{}}
	for _, s := range findSources(files, reading) {
		for _, b := range blocksOf(statementsOf(s.File, s.values), reading) {
			switch {
			case b.kind != commandBlock:
			case b.selects():
				l.selected(b.head, s.target).readBody(b.body)
			default:
				l.define(b.head, s.target).readBody(b.body)
			}
		}
	}
	for _, c := range l.commands {
		definitions = append(definitions, c.definition())
	}
	return definitions
}

func (l *commandList) define(head statement, target string) *command {
	c := newCommand(nameOf(&head, target))
	c.place = head.place
	c.readHead(&head)
	if len(head.arguments) > 3 {
		c.description = head.arguments[3].text
	}
	if earlier := l.byName[c.packetName]; earlier != nil {
		l.Notices.Addf(c.place, "%s replaces the command of that name at %v, as in COSMOS", c.name, earlier.place)
		*earlier = *c
		return earlier
	}
	if c.isKnown() {
		l.byName[c.packetName] = c
	}
	l.commands = append(l.commands, c)
	return c
}

// selected returns the command that a SELECT_COMMAND names, or else one that is in no list.
func (l *commandList) selected(head statement, target string) *command {
	name := nameOf(&head, target)
	f := head.check("TARGET COMMAND")
	if c := l.byName[name]; c != nil {
		c.fail(f)
		return c
	}
	if name.isKnown() {
		l.Notices.Addf(head.place, "no command %s is defined before this line, so it changes nothing: "+
			"correct the name, or the order of the files", name.name)
		return newCommand(name)
	}
	for _, c := range l.commands { // It may change any of them.
		if c.target == name.target {
			c.fail(f)
		}
	}
	return newCommand(name)
}

// command is one command, as the blocks that have been read so far leave it. Its parameters are placed as the
// items of a packet are.
type command struct {
	packet
	description string
	parameters  map[*item]*parameter

	hazards  []string
	disabled bool
	remarks  []telecommand.Finding
}

func newCommand(name packetName) *command {
	return &command{packet: packet{packetName: name, byName: map[string]*item{}}, parameters: map[*item]*parameter{}}
}

func (c *command) remark(s *statement, cause, detail string) {
	c.remarks = append(c.remarks, telecommand.Finding{Cause: cause, Detail: detail, Place: s.place})
}

// commandKeyword says who obeys a keyword within a command.
type commandKeyword uint8

const (
	notOfCommands commandKeyword = iota
	changesNoBytes
	definesParameter
	ofCommand
	ofParameter
)

var commandKeywords = func() map[string]commandKeyword {
	kinds := map[string]commandKeyword{}
	for kind, list := range map[commandKeyword]string{
		changesNoBytes: `META HIDDEN DISABLE_MESSAGES IGNORE_OVERLAP OVERLAP CATCHALL ALLOW_SHORT FORMAT_STRING KEY
			RESPONSE ERROR_RESPONSE SCREEN RELATED_ITEM LIMITS_GROUP LIMITS_GROUP_ITEM CONVERTED_DATA
			READ_CONVERSION POLY_READ_CONVERSION SEG_POLY_READ_CONVERSION GENERIC_READ_CONVERSION_START`,
		definesParameter: `PARAMETER ID_PARAMETER ARRAY_PARAMETER APPEND_PARAMETER APPEND_ID_PARAMETER
			APPEND_ARRAY_PARAMETER`,
		ofCommand: `SELECT_PARAMETER DELETE_PARAMETER HAZARDOUS RESTRICTED DISABLED VIRTUAL VALIDATOR OBFUSCATE ACCESSOR
			TEMPLATE TEMPLATE_FILE TEMPLATE_BASE64 STRUCTURE APPEND_STRUCTURE MACRO_APPEND_START MACRO_APPEND_END
			SUBPACKET SUBPACKETIZER`,
		ofParameter: `STATE UNITS DESCRIPTION REQUIRED MINIMUM_VALUE MAXIMUM_VALUE DEFAULT_VALUE OVERFLOW
			VARIABLE_BIT_SIZE WRITE_CONVERSION POLY_WRITE_CONVERSION SEG_POLY_WRITE_CONVERSION
			GENERIC_WRITE_CONVERSION_START`,
	} {
		for keyword := range strings.FieldsSeq(list) {
			kinds[keyword] = kind
		}
	}
	return kinds
}()

// readBody stops at the first fault, as any of them costs the whole command.
func (c *command) readBody(body []*statement) {
	var current *parameter
	for i := 0; i < len(body) && len(c.faults) == 0; i++ {
		s := body[i]
		switch kind := commandKeywords[s.keyword]; {
		case kind == changesNoBytes:
		case kind == definesParameter:
			current = c.defineParameter(s)
		case kind == ofCommand:
			current = c.obeyForCommand(s, current)
		case kind == ofParameter && current != nil:
			c.fail(current.read(s))
		case kind == ofParameter:
			c.fail(faultf(s.place, causeKeyword, "%s belongs to no parameter: put it below one, or below "+
				"SELECT_PARAMETER", s.keyword))
		case isKeyword(s.keyword):
			c.fail(faultf(s.place, causeKeyword, "%s is only for telemetry: a command has PARAMETER and its like",
				s.keyword))
		default:
			c.fail(s.notAKeyword())
		}
	}
}

// obeyForCommand takes a keyword of the command, and returns the parameter that is current after it.
func (c *command) obeyForCommand(s *statement, current *parameter) *parameter {
	switch s.keyword {
	case "SELECT_PARAMETER":
		return c.parameters[c.named(s)]
	case "DELETE_PARAMETER":
		delete(c.byName, c.named(s).name)
		return nil
	case "HAZARDOUS": // It counts even where Ruby may leave it out.
		c.hazards = append(c.hazards, hazardOf(s.arguments))
	case "RESTRICTED":
		c.hazards = append(c.hazards, "it is RESTRICTED")
	case "DISABLED":
		c.fail(s.ruby())
		c.disabled = true
	case "VIRTUAL":
		c.fail(s.ruby())
		c.virtual = s.ruby() == nil
	case "VALIDATOR":
		c.hazards = append(c.hazards, "it has a VALIDATOR, whose code is never run")
		c.remark(s, "a VALIDATOR is never run, so sending needs confirmation", "")
	case "OBFUSCATE":
		c.remark(s, "OBFUSCATE hides nothing: the value is shown and logged as any other is", "")
	case "ACCESSOR":
		if !namesBinaryAccessor(s) {
			c.fail(faultf(s.place, causeUnsupported, "only BinaryAccessor writes parameters by their bits"))
		}
	default:
		c.fail(faultf(s.place, causeUnsupported, "write out the parameters that %s stands for", s.keyword))
	}
	return current
}

// hazardOf words what follows HAZARDOUS.
func hazardOf(reason []word) string {
	var texts []string
	for _, w := range reason {
		texts = append(texts, strings.ReplaceAll(w.text, unknownText, "?"))
	}
	return cmp.Or(strings.Join(texts, " "), "it is HAZARDOUS")
}

func (c *command) definition() *telecommand.Definition {
	d := &telecommand.Definition{
		Name:        strings.ReplaceAll(c.name, unknownText, "?"),
		Scope:       c.target + "/",
		Description: c.description,
		Place:       c.place,
		GivenLast:   true,
		Hazard:      strings.Join(c.hazards, "; "),
		Disabled:    c.disabled,
		Abstract:    c.virtual,
		Remarks:     c.remarks,
	}
	if c.disabled {
		d.Forbidden = "its definition says DISABLED"
	}
	if len(c.faults) == 0 {
		c.fail(c.layOut(d))
	}
	if len(c.faults) > 0 {
		d.Fault = c.faults[0].finding()
	}
	return d
}

func (f *fault) finding() *telecommand.Finding {
	return &telecommand.Finding{Cause: string(f.cause), Detail: f.detail, Place: f.place}
}
