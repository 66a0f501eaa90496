package dictionary

import (
	"fmt"
	"math"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Clock makes a number an absolute time: Scale times its value, plus Offset, in seconds after an epoch.
type Clock struct {
	Scale, Offset float64
	Calibrated    bool // the value is the calibrated one

	// One of these is set.
	Epoch *timecode.Code
	After *Parameter // another absolute time, of the same packet
}

// clock is a Clock, compiled for one shape.
type clock struct {
	*Clock
	value cellValue
	after *clock
}

// findClocks finds in a shape the parameters that the user named as the packets' time.
func (c *compiler) findClocks(s *Shape) {
	for _, name := range s.Time.Parameters() {
		for i := range s.Slots {
			p := s.Slots[i].declared
			if !p.answersTo(name) {
				continue
			}
			c.timesFound[name] = true
			found := c.compileClock(s, p, 0)
			if found == nil {
				c.problems.Addf(p.Place, "%s is not an absolute time whose epoch is known, so it cannot be the time "+
					"of %s: name another in --time, or give cuc or cds with offset=", p.Name, s.Name)
				break
			}
			if s.clocks == nil {
				s.clocks = map[string]*clock{}
			}
			s.clocks[name] = found
			break
		}
	}
}

// answersTo reports whether a name is the parameter's, with any part of its path in front.
func (p *Parameter) answersTo(name string) bool {
	return name == p.Name || name == p.Path || strings.HasSuffix(p.Path, "/"+name)
}

// compileClock reads a parameter from its first place in a shape. It returns nil if that gives no time.
func (c *compiler) compileClock(s *Shape, p *Parameter, depth int) *clock {
	index, held := c.latest[p]
	if !held || p.Clock == nil || depth > MaxDepth {
		return nil
	}
	for s.Slots[index].earlier != noSlot {
		index = s.Slots[index].earlier
	}
	cell := s.Slots[index].Cell
	f := s.Cells[cell].Field
	if f.Count > 0 {
		return nil
	}
	compiled := &clock{Clock: p.Clock, value: cellValue{cell: cell, field: f, calibrated: p.Clock.Calibrated}}
	if p.Clock.After == nil {
		return compiled
	}
	compiled.after = c.compileClock(s, p.Clock.After, depth+1)
	if compiled.after == nil {
		return nil
	}
	return compiled
}

// reviewTimes refuses the name of a time parameter that no packet holds.
func (c *compiler) reviewTimes(roots []*Root) {
	for _, root := range roots {
		for _, name := range root.Time.Parameters() {
			if !c.timesFound[name] {
				c.problems.Add(fmt.Errorf("--time parameter=%s: no packet that was loaded has a parameter of that "+
					"name: give that of an AbsoluteTimeParameterType's parameter in XTCE", name))
			}
		}
	}
}

// Timed reports whether the shape's packets of an APID can have a time.
func (s *Shape) Timed(apid packed.APID) bool {
	code := s.Time.For(apid)
	return code != nil && (code.Parameter() == "" || s.clocks[code.Parameter()] != nil)
}

// Timed reports whether the packet is meant to hold a time, be it long enough for that or not.
func (r *Row) Timed() bool { return r.Shape.Time != nil && r.meantToHoldTime() }

func (r *Row) meantToHoldTime() bool {
	code := r.Shape.Time.For(packed.APIDOf(r.Packet))
	if code == nil || code.Parameter() == "" {
		return r.Shape.Time.Applies(r.Packet)
	}
	k := r.Shape.clocks[code.Parameter()]
	return k != nil && r.State(k.value.cell) != Absent
}

// Time returns the packet's own time, if it is defined and the packet holds it.
func (r *Row) Time() (timecode.Instant, bool) {
	if r.Shape.Time == nil {
		return timecode.Instant{}, false
	}
	if r.Shape.clocks != nil {
		if k := r.Shape.clocks[r.Shape.Time.For(packed.APIDOf(r.Packet)).Parameter()]; k != nil {
			return k.read(r)
		}
	}
	return r.Shape.Time.Read(r.Packet)
}

// read adds up whole seconds and their fractions apart, since one float cannot hold a date to the nanosecond.
func (k *clock) read(r *Row) (timecode.Instant, bool) {
	var whole, fraction float64
	var epoch *timecode.Code
	for ; k != nil; k = k.after {
		if r.State(k.value.cell) != Valid {
			return timecode.Instant{}, false
		}
		seconds, part := k.scaled(r)
		offset, offsetPart := math.Modf(k.Offset)
		whole += seconds + offset
		fraction += part + offsetPart
		epoch = k.Epoch
	}
	const mostSeconds = 1 << 40
	nanoseconds := math.Round(fraction * 1e9)
	carry := math.Floor(nanoseconds / 1e9)
	if math.Abs(whole+carry) < mostSeconds { // A NaN is not.
		return epoch.After(int64(whole+carry), uint32(nanoseconds-carry*1e9)), true
	}
	return timecode.Instant{}, false
}

// scaled returns Scale times the value. A count of whole parts of a second is divided exactly.
func (k *clock) scaled(r *Row) (whole, fraction float64) {
	perSecond := math.Round(1 / k.Scale)
	dividesSecond := perSecond >= 1 && perSecond < 1<<62 && math.Abs(perSecond*k.Scale-1) < 1e-15
	if !dividesSecond || !k.value.isInteger() {
		return math.Modf(k.Scale * k.value.real(r))
	}
	raw := r.Raw[k.value.cell]
	if k.value.field.Kind == datatype.Signed {
		return float64(int64(raw) / int64(perSecond)), float64(int64(raw)%int64(perSecond)) / perSecond
	}
	return float64(uint64(raw) / uint64(perSecond)), float64(uint64(raw)%uint64(perSecond)) / perSecond
}
