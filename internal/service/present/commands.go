package present

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// maxFilterBytes bounds the text that commands are filtered by.
const maxFilterBytes = 1 << 10

// ListCommands describes the board's commands that a request asks for.
func ListCommands(set *telecommand.Set, request *pb.ListCommandsRequest) ([]*pb.CommandInfo, error) {
	commands := set.All()
	if name := request.GetName(); name != "" {
		command, err := set.Find(name)
		if err != nil {
			return nil, err
		}
		commands = []*telecommand.Command{command}
	}
	matches, err := CommandFilter(request.GetFilter())
	if err != nil {
		return nil, err
	}
	var listed []*pb.CommandInfo
	for _, command := range commands {
		if matches(command.Description, command.Name, command.FullName) {
			listed = append(listed, commandInfo(command))
		}
	}
	return listed, nil
}

// CommandFilter returns a test for commands. A filter with * or ? is a pattern for a
// whole name. Any other is text to find in a name or the description. Letter case is ignored.
func CommandFilter(filter string) (matches func(description string, names ...string) bool, err error) {
	if len(filter) > maxFilterBytes {
		return nil, fmt.Errorf("a filter has at most %d bytes", maxFilterBytes)
	}
	isPattern := strings.ContainsAny(filter, "*?")
	expression := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(filter))
	if isPattern {
		expression = "^" + expression + "$"
	}
	pattern, err := regexp.Compile("(?im)" + expression)
	return func(description string, names ...string) bool {
		return pattern.MatchString(strings.Join(names, "\n")) || !isPattern && pattern.MatchString(description)
	}, err
}

func commandInfo(command *telecommand.Command) *pb.CommandInfo {
	info := &pb.CommandInfo{
		Name:        command.Name,
		FullName:    command.FullName,
		Description: command.Description,
		Apid:        new(uint32(command.APID)),
		Hazard:      command.Hazard,
		Forbidden:   command.Forbidden,
	}
	for _, a := range command.Arguments {
		info.Arguments = append(info.Arguments, &pb.ArgumentInfo{
			Name:        a.Name,
			Type:        a.Type,
			Accepts:     a.Accepts,
			Labels:      a.Labels,
			Units:       a.Units,
			Required:    a.Required,
			Default:     a.Default,
			Description: a.Description,
			Fixed:       a.Fixed,
			Filled:      a.Filled,
		})
	}
	return info
}

// Encoded returns a telecommand as the API gives it.
func Encoded(name string, encoded telecommand.Encoded) *pb.EncodeResponse {
	response := &pb.EncodeResponse{
		Hex:       hex.EncodeToString(encoded.Packet),
		Name:      name,
		Notes:     encoded.Notes,
		Hazard:    encoded.Hazard,
		Forbidden: encoded.Forbidden,
	}
	for _, value := range encoded.Values {
		response.Arguments = append(response.Arguments, &pb.ArgumentValue{
			Name:  value.Name,
			Text:  strings.ToValidUTF8(value.Text, "\uFFFD"), // A packet's own text may be anything.
			Raw:   value.Raw,
			Given: value.Given,
		})
	}
	return response
}

// CommandLine returns a command as it would be typed, with each raw value that differs beside the given one.
func CommandLine(name string, arguments []*pb.ArgumentValue) string {
	words := []string{name}
	for _, a := range arguments {
		text := a.GetText()
		if text == "" || strings.ContainsAny(text, " \t\r\n") {
			text = strconv.Quote(text)
		}
		words = append(words, a.GetName()+"="+text)
		if a.GetRaw() != "" {
			words = append(words, "(raw "+a.GetRaw()+")")
		}
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

// ResultWord returns "written", "not sent" or "unknown".
func ResultWord(result pb.SendResult) string {
	switch result {
	case pb.SendResult_SEND_RESULT_WRITTEN:
		return "written"
	case pb.SendResult_SEND_RESULT_NOT_SENT:
		return "not sent"
	default:
		return "unknown"
	}
}
