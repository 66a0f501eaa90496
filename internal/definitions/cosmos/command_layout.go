package cosmos

import (
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// commandLayout turns the parameters of one command into entries, in order of offset, which is the order in which
// COSMOS writes their defaults. As in layout, they count from the entry before once a size has varied.
type commandLayout struct {
	*command
	*telecommand.Definition
	placed map[string]*telecommand.Parameter

	moved bool  // a parameter of variable size has been placed
	end   int   // where the last entry ends, if no size varies
	rest  *item // the one that takes the rest of the packet
}

func (c *command) layOut(d *telecommand.Definition) *fault {
	l := &commandLayout{command: c, Definition: d, placed: map[string]*telecommand.Parameter{}}
	for _, it := range inPacketOrder(c.presentItems()) {
		if f := l.add(c.parameters[it]); f != nil {
			return f
		}
	}
	// The packet keeps the room of parameters that were deleted or replaced.
	if l.rest == nil {
		l.addEntry(nil, c.frontBits)
	}
	d.Entries = append(d.Entries, telecommand.Entry{Anchor: telecommand.FromEnd, Offset: -c.backBits})
	return nil
}

func (l *commandLayout) add(p *parameter) *fault {
	if p.dataType == derivedType {
		return p.conversionFault // It has no bits, but its code may write those of others.
	}
	field, start, f := p.rawField()
	if f == nil {
		f = l.checkPlace(p)
	}
	if f != nil {
		return f
	}
	made := p.encodable(field)
	switch v := p.variable; {
	case p.takesRest():
		made.Type.Size.Sizing = telecommand.OwnSize
		l.rest = p.item
	case v != nil:
		made.Type.Size = telecommand.Size{
			Sizing: telecommand.Counted, From: v.count, Slope: v.bitsPerCount, Intercept: v.extraBits, InBits: true,
		}
		counter := l.placed[v.count]
		counter.Role = telecommand.Derived
		counter.Type.Ranges, counter.Type.Labels = nil, nil // COSMOS checks only what is given.
	}
	l.placed[p.name] = made
	l.Parameters = append(l.Parameters, made)
	if p.offset < 0 {
		l.Entries = append(l.Entries, telecommand.Entry{Parameter: made, Anchor: telecommand.FromEnd, Offset: start})
		return nil
	}
	l.addEntry(made, start)
	l.end = start + max(p.totalBits, 0)
	l.moved = l.moved || p.variable != nil
	return nil
}

func (l *commandLayout) addEntry(p *telecommand.Parameter, start int) {
	entry := telecommand.Entry{Parameter: p, Anchor: telecommand.FromStart, Offset: start}
	if l.moved {
		entry.Anchor, entry.Offset = telecommand.AfterPrevious, start-l.end
	}
	l.Entries = append(l.Entries, entry)
}

func (l *commandLayout) checkPlace(p *parameter) *fault {
	v := p.variable
	unsupported := func(format string, args ...any) *fault { return faultf(p.place, causeUnsupported, format, args...) }
	switch {
	case p.bounds.Min.Compare(p.bounds.Max) > 0:
		return faultf(p.place, causeMistake, "%s has its minimum above its maximum: swap them", p.name)
	case p.conversion != nil && (p.isArray || p.dataType.isBytes()):
		return faultf(p.place, causeMistake, "%s is not one number, and has a polynomial: remove that", p.name)
	case l.rest != nil && p.offset >= 0:
		return unsupported("%s follows %s, which takes the rest of the packet: give it an offset from the end",
			p.name, l.rest.name)
	case p.takesRest() && (p.offset < 0 || -p.totalBits != l.backBits):
		return unsupported("%s takes the rest of the packet, and %d bits are placed from the end: "+
			"give it a size of %d and an offset from the start", p.name, l.backBits, -l.backBits)
	case v == nil:
		return nil
	case !p.isArray && !p.dataType.isBytes(), p.offset < 0, p.totalBits < 0, p.bits%8 != 0:
		return unsupported("VARIABLE_BIT_SIZE is only for a STRING, a BLOCK or an array of whole bytes, " +
			"with no offset or size below 0")
	case l.placed[v.count] == nil:
		return faultf(v.place, causeMistake, "no parameter %s lies before %s: name one that does", v.count, p.name)
	case l.placed[v.count].Unknown != nil:
		return unsupported("%s gives the size of %s, and has a conversion in code", v.count, p.name)
	}
	return nil
}

// encodable returns the parameter as the encoder has it, but for a size that varies.
func (p *parameter) encodable(field datatype.Field) *telecommand.Parameter {
	t := &telecommand.Type{Field: field, Labels: p.labels, Rounding: telecommand.TowardZero, Overflow: p.overflow}
	t.Count = 0
	t.Unit = p.unit
	t.Calibration = p.conversion
	if p.conversion != nil {
		sortSegments(p.conversion.Segments)
	}
	if p.dataType == intType && p.bits == 1 && p.overflow == telecommand.Refuse { // It takes -1, and 1 as well.
		t.Kind, t.Overflow = datatype.Signed, telecommand.AllowUnsigned
	}
	switch {
	case p.isArray:
		t = &telecommand.Type{Element: t, PadsShort: true, Overflow: p.overflow}
		t.Count = field.Count
	case field.Kind.Numeric():
		t.Ranges = []telecommand.Range{p.bounds}
	}
	made := &telecommand.Parameter{Name: p.name, Description: p.description, Type: t, TrustDefault: true}
	switch {
	case p.conversionFault != nil:
		made.Role, made.Unknown = telecommand.Assigned, p.conversionFault.finding()
		return made
	case p.identifies:
		made.Role = telecommand.Identifying
	}
	if !p.required {
		made.Default = &p.preset
	}
	return made
}
