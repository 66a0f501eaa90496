package component

import (
	"encoding/binary"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// InvalidCommandReceived is the event that every component with commands has.
var InvalidCommandReceived = Item{
	Name:        "Invalid_Command_Received",
	Description: "A command had the wrong id, length or arguments.",
	Type:        datatype.InvalidCommandInfo,
}

// Handler executes a command whose arguments are valid, and reports whether it succeeded.
type Handler func(args []byte) bool

// Commands is a core's command connector: registration, validation, dispatch and the response.
type Commands struct {
	out          *Outputs
	items        Items
	handlers     []Handler
	invalid      packed.EventID
	registration packed.RegistrationID
}

// NewCommands takes one handler for each item, and the id of InvalidCommandReceived.
func NewCommands(out *Outputs, items Items, invalid packed.EventID, handlers ...Handler) Commands {
	return Commands{out: out, items: items, handlers: handlers, invalid: invalid}
}

// Execute runs a command and then answers it.
func (c *Commands) Execute(command packed.Command) {
	status := c.execute(command)
	c.Respond(command, status)
}

// Respond answers a command.
func (c *Commands) Respond(command packed.Command, status packed.CommandStatus) {
	c.out.Response(packed.CommandResponse{
		Source:       command.Source,
		Registration: c.registration,
		ID:           command.ID,
		Status:       status,
	})
}

func (c *Commands) execute(command packed.Command) packed.CommandStatus {
	if command.ID == packed.RegisterCommands {
		return c.register(command.Args)
	}
	item := c.items.Find(uint16(command.ID))
	if item == nil {
		c.refuse(command, packed.ErrantID, uint64(command.ID))
		return packed.CommandIDError
	}
	if len(command.Args) != item.Type.Size() {
		c.refuse(command, packed.ErrantLength, uint64(len(command.Args)))
		return packed.CommandLengthError
	}
	if item.Type != nil {
		if fault, found := item.Type.Check(command.Args); found {
			fieldMask := uint64(1)<<fault.Field.Bits - 1 // A negative value is reported at its field's width.
			c.refuse(command, fault.Number, uint64(fault.Value)&fieldMask)
			return packed.CommandValidationError
		}
	}
	handle := c.handlers[uint16(command.ID)-c.items.Base]
	if succeeded := handle(command.Args); !succeeded {
		return packed.CommandFailure
	}
	return packed.CommandSuccess
}

// register, as Adamant's does, takes arguments of any length. Missing bytes read as zero.
func (c *Commands) register(args []byte) packed.CommandStatus {
	var id [2]byte
	copy(id[:], args)
	c.registration = packed.RegistrationID(binary.BigEndian.Uint16(id[:]))
	for local := range c.items.List {
		c.Respond(packed.Command{ID: packed.CommandID(int(c.items.Base) + local)}, packed.CommandRegister)
	}
	return packed.CommandRegister
}

func (c *Commands) refuse(command packed.Command, number uint32, field uint64) {
	info := packed.InvalidCommandInfo{ID: command.ID, ErrantFieldNumber: number, ErrantField: field}
	c.out.Event(c.invalid, info.Append(c.out.Scratch()))
}
