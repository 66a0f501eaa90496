package packed

// EventID names an event within an assembly.
type EventID uint16

const (
	// EventHeaderSize is the length of a packed EventHeader.
	EventHeaderSize = 11
	// MaxParamsSize is the length of an event's parameter buffer.
	MaxParamsSize = 32
)

// EventHeader is Event_Header.T.
type EventHeader struct {
	Time        SysTime
	ID          EventID
	ParamLength uint8
}

// Decode reads the record from the front of b.
func (h *EventHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*h = EventHeader{Time: c.time(), ID: EventID(c.u16()), ParamLength: c.u8()}
	c.require(h.ParamLength <= MaxParamsSize)
	return c.done()
}

// Append adds the record to b.
func (h EventHeader) Append(b []byte) []byte {
	return append(h.Time.Append(b), byte(h.ID>>8), byte(h.ID), h.ParamLength)
}

// Event is Event.T.
type Event struct {
	Time   SysTime
	ID     EventID
	Params []byte
}

// Decode reads the record from the front of b. Params aliases b.
func (e *Event) Decode(b []byte) (int, error) {
	var h EventHeader
	c := cursor{input: b}
	c.nested(h.Decode(b))
	*e = Event{Time: h.Time, ID: h.ID, Params: c.take(int(h.ParamLength))}
	return c.done()
}

// Append adds the record to b. Params may have up to MaxParamsSize bytes.
func (e Event) Append(b []byte) ([]byte, error) {
	if len(e.Params) > MaxParamsSize {
		return b, ErrRange
	}
	header := EventHeader{Time: e.Time, ID: e.ID, ParamLength: uint8(len(e.Params))}
	return append(header.Append(b), e.Params...), nil
}
