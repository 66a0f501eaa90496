package cli

import (
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const checkedCommands = `<SpaceSystem name="Box"><CommandMetaData><ArgumentTypeSet>
<FloatArgumentType name="Volts"><IntegerDataEncoding sizeInBits="16"><DefaultCalibrator><PolynomialCalibrator>
<Term exponent="1" coefficient="4"/></PolynomialCalibrator></DefaultCalibrator></IntegerDataEncoding>
</FloatArgumentType></ArgumentTypeSet><MetaCommandSet>
<MetaCommand name="Set"><ArgumentList><Argument name="volts" argumentTypeRef="Volts"/></ArgumentList>
<CommandContainer name="Set"><EntryList><FixedValueEntry binaryValue="1865C0000000"/>
<ArgumentRefEntry argumentRef="volts"/></EntryList></CommandContainer>
<VerifierSet><CompleteVerifier/></VerifierSet></MetaCommand>
<BlockMetaCommand name="Script"/></MetaCommandSet></CommandMetaData></SpaceSystem>`

func TestCheckCountsCommandsAndSaysWhatToKnowOfThem(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "box.xml", checkedCommands)
	testkit.Says(t, umbilical(t, "check", path), "and 1 command", "Loaded 1 of 2 commands",
		"box.xml:9: the command Script is left out: BlockMetaCommand", "has a calibrator...box.xml:5: volts",
		"verifiers are not evaluated", "no room for xor8", "exit 0")

	broken := strings.Replace(checkedCommands, `argumentTypeRef="Volts"`, `argumentTypeRef="Volt"`, 1)
	testkit.Says(t, umbilical(t, "check", testkit.File(t, t.TempDir(), "box.xml", broken)),
		"no packet and no command could be loaded", "did you mean Volts?", "exit 1")
}
