package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
)

// checkDatabase checks the telemetry and the commands of all the definitions. Either will do without the other.
func (c *checker) checkDatabase() error {
	c.definitions.Checking = true
	said := map[string]bool{} // Both are read from the same files, and may have the same to say of them.
	notice := func(text string) {
		if !said[text] {
			c.env.notef("%s", text)
		}
		said[text] = true
	}
	commands, commandsErr := c.definitions.ReadCommands(notice)
	c.definitions.CommandsSuffice = commandsErr != nil || len(commands.All())+len(commands.LeftOut) > 0
	loaded, err := c.definitions.LoadDatabase(notice)
	switch {
	case err != nil && commandsErr != nil:
		return joinDistinct(err, commandsErr)
	case err != nil || commandsErr != nil:
		return cmp.Or(err, commandsErr)
	case len(loaded.Shapes) == 0 && len(commands.All()) == 0:
		lines := slices.Concat(loaded.Omissions.ByCause(), definitions.FindingsByCause(commands.LeftOut))
		return fmt.Errorf("%s: no packet and no command could be loaded:\n%s",
			somePaths(c.definitions.Paths), strings.Join(lines, "\n"))
	}
	for _, f := range commands.LeftOut {
		c.env.notef("%s: the command %s is left out: %v", f.Place, f.Command, &f)
	}
	c.reportDefinitions(loaded, commands)
	return nil
}

// joinDistinct joins two lists of mistakes, and gives a line that is in both once.
func joinDistinct(first, second error) error {
	lines := strings.Split(first.Error(), "\n")
	for line := range strings.SplitSeq(second.Error(), "\n") {
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}

// commandCount ends the line that says what was loaded.
func commandCount(commands *telecommand.Set) string {
	if len(commands.All()) == 0 {
		return ""
	}
	return ", and " + phrase.Count(len(commands.All()), "command")
}

func (c *checker) listCommands(commands *telecommand.Set) {
	for _, command := range commands.All() {
		printLine(c.env.Stdout, "  command %s, APID %d", command.Name, command.APID)
	}
	for _, f := range commands.Remarks {
		printLine(c.env.Stdout, "  %s: %s: %v", f.Place, f.Command, &f)
	}
}

// summarizeCommands says how many commands load, and what a user should know before sending them.
func (c *checker) summarizeCommands(commands *telecommand.Set) {
	loaded := len(commands.All())
	defined := loaded + len(commands.LeftOut)
	if defined == 0 {
		return
	}
	text := fmt.Sprintf("Loaded %d of %s", loaded, phrase.Count(defined, "command"))
	if loaded < defined {
		text += ". Left out, by cause:"
	}
	c.printCauses(text, commands.LeftOut)
	if remarks := slices.Concat(commands.Remarks, withoutRoom(commands)); len(remarks) > 0 {
		c.printCauses("Before you send them:", remarks)
	}
}

func (c *checker) printCauses(heading string, findings []telecommand.Finding) {
	printLine(c.env.Stdout, "%s", heading)
	for _, line := range definitions.FindingsByCause(findings) {
		printLine(c.env.Stdout, "  %s", line)
	}
}

// withoutRoom returns a finding for each command that XOR-8 would damage.
func withoutRoom(commands *telecommand.Set) (findings []telecommand.Finding) {
	const cause = "no room for xor8, so refused with that checksum; any other can be used"
	for _, command := range commands.All() {
		if command.CheckRoom(checksum.XOR8) != nil {
			findings = append(findings, telecommand.Finding{Cause: cause, Command: command.Name, Place: command.Place})
		}
	}
	return findings
}
