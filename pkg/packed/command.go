package packed

// CommandID names a command within an assembly.
type CommandID uint16

// SourceID names the sender of a command.
type SourceID uint16

// RegistrationID is the number that a command router gave to a component.
type RegistrationID uint16

const (
	// RegisterCommands is the command that asks a component for its ids. Its argument is a RegistrationID.
	RegisterCommands CommandID = 0
	// CommandHeaderSize is the length of a packed CommandHeader.
	CommandHeaderSize = 5
	// MaxArgsSize is the length of a command's argument buffer.
	MaxArgsSize = 255
	// CommandResponseSize is the length of a packed CommandResponse.
	CommandResponseSize = 7

	// ErrantID is the errant field number of a command that the component does not own.
	ErrantID uint32 = 0xFFFFFFFE
	// ErrantLength is the errant field number of a command with the wrong argument length.
	ErrantLength uint32 = 0xFFFFFFFF
)

// CommandHeader is Command_Header.T.
type CommandHeader struct {
	Source    SourceID
	ID        CommandID
	ArgLength uint8
}

// Decode reads the record from the front of b.
func (h *CommandHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*h = CommandHeader{Source: SourceID(c.u16()), ID: CommandID(c.u16()), ArgLength: c.u8()}
	return c.done()
}

// Append adds the record to b.
func (h CommandHeader) Append(b []byte) []byte {
	return append(b, byte(h.Source>>8), byte(h.Source), byte(h.ID>>8), byte(h.ID), h.ArgLength)
}

// Command is Command.T.
type Command struct {
	Source SourceID
	ID     CommandID
	Args   []byte
}

// Header returns the command's header.
func (m Command) Header() CommandHeader {
	return CommandHeader{Source: m.Source, ID: m.ID, ArgLength: uint8(len(m.Args))}
}

// Decode reads the record from the front of b. Args aliases b.
func (m *Command) Decode(b []byte) (int, error) {
	var h CommandHeader
	c := cursor{input: b}
	c.nested(h.Decode(b))
	*m = Command{Source: h.Source, ID: h.ID, Args: c.take(int(h.ArgLength))}
	return c.done()
}

// Append adds the record to b. Args may have up to MaxArgsSize bytes.
func (m Command) Append(b []byte) ([]byte, error) {
	if len(m.Args) > MaxArgsSize {
		return b, ErrRange
	}
	return append(m.Header().Append(b), m.Args...), nil
}

// CommandResponse is Command_Response.T.
type CommandResponse struct {
	Source       SourceID
	Registration RegistrationID
	ID           CommandID
	Status       CommandStatus
}

// Decode reads the record from the front of b.
func (r *CommandResponse) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = CommandResponse{
		Source:       SourceID(c.u16()),
		Registration: RegistrationID(c.u16()),
		ID:           CommandID(c.u16()),
		Status:       CommandStatus(c.u8()),
	}
	c.require(r.Status <= CommandRegisterSource)
	return c.done()
}

// Append adds the record to b.
func (r CommandResponse) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(r.Source))
	b = be.AppendUint16(b, uint16(r.Registration))
	b = be.AppendUint16(b, uint16(r.ID))
	return append(b, byte(r.Status))
}

// InvalidCommandInfo is Invalid_Command_Info.T.
type InvalidCommandInfo struct {
	ID                CommandID
	ErrantFieldNumber uint32 // counted from 1, or ErrantID or ErrantLength
	ErrantField       uint64 // the field's bytes, right-aligned
}

// Decode reads the record from the front of b.
func (r *InvalidCommandInfo) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = InvalidCommandInfo{ID: CommandID(c.u16()), ErrantFieldNumber: c.u32(), ErrantField: c.u64()}
	return c.done()
}

// Append adds the record to b.
func (r InvalidCommandInfo) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(r.ID))
	b = be.AppendUint32(b, r.ErrantFieldNumber)
	return be.AppendUint64(b, r.ErrantField)
}

// FilterFactorCommand is Filter_Factor_Cmd_Type.T.
type FilterFactorCommand struct {
	APID         APID
	FilterFactor uint16
}

// Decode reads the record from the front of b.
func (r *FilterFactorCommand) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = FilterFactorCommand{APID: APID(c.u16()), FilterFactor: c.u16()}
	c.require(r.APID <= MaxAPID)
	return c.done()
}

// Append adds the record to b.
func (r FilterFactorCommand) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(r.APID))
	return be.AppendUint16(b, r.FilterFactor)
}
