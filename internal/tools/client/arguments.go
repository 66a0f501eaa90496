package client

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Argument is one named value of a command, as a person typed it. An array's elements have commas between them.
type Argument struct{ Name, Value string }

// BuildCommand checks and packs one of a service's commands. Names may be in any letter case.
func BuildCommand(service *pb.DescribeResponse, name string, arguments []Argument) (packed.Command, error) {
	var names []string
	for _, item := range service.GetCommands() {
		names = append(names, item.GetName())
	}
	i := indexOfName(names, name)
	if i < 0 {
		return packed.Command{}, fmt.Errorf("%s has no command %q: %s",
			service.GetName(), name, phrase.Suggest(name, names))
	}
	item := service.GetCommands()[i]
	argumentType, err := present.TypeOf(item.GetType())
	if err != nil {
		return packed.Command{}, err
	}
	args, err := pack(argumentType, arguments)
	return packed.Command{ID: packed.CommandID(item.GetId()), Args: args}, err
}

// indexOfName finds a name that was typed in any letter case, perhaps with - for _. It returns -1 if there is none.
func indexOfName(names []string, typed string) int {
	typed = strings.ReplaceAll(typed, "-", "_")
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, typed) })
}

// pack needs each field exactly once. Its error has every mistake, and not only the first.
func pack(argumentType *datatype.Type, arguments []Argument) ([]byte, error) {
	fields := argumentType.Fields
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = strings.ToLower(field.Name)
	}

	args := make([]byte, argumentType.Size())
	given := make([]bool, len(fields))
	var mistakes []error
	for _, argument := range arguments {
		i := indexOfName(names, argument.Name)
		if i < 0 {
			suggestion := phrase.Suggest(argument.Name, names)
			mistakes = append(mistakes, fmt.Errorf("there is no argument %q: %s", argument.Name, suggestion))
			continue
		}
		if given[i] {
			mistakes = append(mistakes, fmt.Errorf("%s is given twice: remove one", names[i]))
			continue
		}
		given[i] = true
		if err := setField(args, &fields[i], argument.Value); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s: %w", names[i], err))
		}
	}
	for i, name := range names {
		if !given[i] {
			mistakes = append(mistakes, fmt.Errorf("%s is missing: give %s= and %s", name, name, fields[i].Accepts()))
		}
	}
	return args, errors.Join(mistakes...)
}

func setField(args []byte, field *datatype.Field, text string) error {
	elements := []string{text}
	if field.Count > 0 {
		elements = strings.Split(text, ",")
	}
	return field.Set(args, elements)
}
