package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/umbilical-ccsds/umbilical/internal/service/present"
)

// printLine writes a line whose text may come from a service or a file, and so could hold terminal escapes.
func printLine(out io.Writer, format string, args ...any) {
	for i, arg := range args {
		if text, isText := arg.(string); isText {
			args[i] = present.Plain(text)
		}
	}
	fmt.Fprintf(out, format+"\n", args...)
}

// newColumns returns a writer that lines up cells that end in tabs. Flush must follow.
func newColumns(out io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(out, 0, 0, 2, ' ', 0) }

func writeJSON[T any](out io.Writer, value T) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// messageJSON returns a message as grpcurl would print it, on one line.
func messageJSON(message proto.Message) json.RawMessage {
	return compactJSON(protojson.MarshalOptions{}, message)
}

// messageJSONWithZeros is messageJSON with the fields that are at their default too.
func messageJSONWithZeros(message proto.Message) json.RawMessage {
	return compactJSON(protojson.MarshalOptions{EmitDefaultValues: true}, message)
}

func compactJSON(options protojson.MarshalOptions, message proto.Message) json.RawMessage {
	var compact bytes.Buffer
	text, _ := options.Marshal(message)
	_ = json.Compact(&compact, text)
	return compact.Bytes()
}
