package downsampler

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// filter is one entry of the downsample list.
type filter struct {
	apid        packed.APID
	factor      uint16
	name        string
	description string
}

func (f filter) productName() string {
	if f.name == "" {
		return fmt.Sprintf("Apid_%d_Filter_Factor", f.apid)
	}
	return f.name + "_Filter_Factor"
}

// cadence is the state of one APID. One that is not listed has factor 1.
type cadence struct {
	factor  uint16
	wait    uint16 // packets to hold back before the next passes
	product packed.ProductID
	listed  bool
}

type downsampler struct {
	component.Commands
	out      *component.Outputs
	events   packed.EventID
	products packed.ProductID

	cadences         [packed.MaxAPID + 1]cadence
	filtered, passed uint64 // the data products are their low 16 bits
}

func newCore(out *component.Outputs, catalog *component.Catalog, filters []filter) *downsampler {
	d := &downsampler{
		out:      out,
		events:   packed.EventID(catalog[component.Event].Base),
		products: packed.ProductID(catalog[component.DataProduct].Base),
	}
	invalid := d.events + invalidCommandReceived
	d.Commands = component.NewCommands(out, catalog[component.Command], invalid, d.modifyFilterFactor)
	for apid := range d.cadences {
		d.cadences[apid].factor = 1
	}
	for i, f := range filters {
		product := d.products + firstFactorProduct + packed.ProductID(i)
		d.cadences[f.apid] = cadence{factor: f.factor, product: product, listed: true}
	}
	return d
}

func (d *downsampler) setUp() {
	d.out.U16(d.products+totalPacketsFiltered, 0)
	d.out.U16(d.products+totalPacketsPassed, 0)
	for _, c := range &d.cadences {
		if c.listed {
			d.out.U16(c.product, c.factor)
		}
	}
}

// packet is the space_packet invokee.
func (d *downsampler) packet(packet []byte) error {
	if err := component.CheckLength(packet); err != nil {
		return err
	}
	c := &d.cadences[packed.APIDOf(packet)]
	if c.factor == 0 || c.wait > 0 {
		if c.wait > 0 {
			c.wait--
		}
		d.filtered++
		d.out.U16(d.products+totalPacketsFiltered, uint16(d.filtered))
		return nil
	}
	c.wait = c.factor - 1
	d.passed++
	d.out.Add(component.SpacePacket, packet)
	d.out.U16(d.products+totalPacketsPassed, uint16(d.passed))
	return nil
}

func (d *downsampler) modifyFilterFactor(args []byte) bool {
	var command packed.FilterFactorCommand
	_, _ = command.Decode(args) // Commands has checked them.
	c := &d.cadences[command.APID]
	if !c.listed {
		d.out.Event(d.events+factorFilterChangeFailedInvalidAPID, args)
		return false
	}
	c.factor = command.FilterFactor
	c.wait = 0
	d.out.Event(d.events+modifiedFactorFilter, args)
	d.out.U16(c.product, c.factor)
	return true
}
