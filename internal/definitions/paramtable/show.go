package paramtable

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// bytesPerLine is the most bytes that a line gives in hex.
const bytesPerLine = 16

// Show returns a table as the values that Build reads. With no layout, the body is shown in hex.
func (l *Layout) Show(table []byte) (string, error) {
	var text strings.Builder
	summary := Summarize(table)
	fmt.Fprintf(&text, "# %s\n", Describe(summary))
	if l == nil {
		for line := range slices.Chunk(table[packed.TableHeaderSize:], bytesPerLine) {
			fmt.Fprintf(&text, "# % x\n", line)
		}
		return text.String() + "# Give --layout to see the fields.\n", nil
	}
	body, err := l.body(table)
	if err != nil {
		return "", err
	}
	if !l.ownsVersionKey() {
		fmt.Fprintf(&text, "%s: %s\n", versionKey, VersionText(summary))
	}
	for i := range l.Type.Fields {
		f := &l.Type.Fields[i]
		fmt.Fprintf(&text, "%s: %s", shownName(f.Name), valueText(f, body))
		alone := datatype.Type{Fields: l.Type.Fields[i : i+1]}
		if _, invalid := alone.Check(body); invalid {
			text.WriteString(" # INVALID: it should be " + f.Accepts())
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}

func valueText(f *datatype.Field, body []byte) string {
	if f.Count == 0 {
		return elementText(f, body, 0)
	}
	elements := make([]string, f.Count)
	for i := range elements {
		elements[i] = elementText(f, body, i)
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

func elementText(f *datatype.Field, body []byte, i int) string {
	switch f.Kind {
	case datatype.Bytes:
		return strconv.Quote(hex.EncodeToString(f.Content(body, i)))
	case datatype.Text:
		text := bytes.TrimRight(f.Content(body, i), "\x00")
		if f.Count == 0 && bytes.ContainsFunc(text, isUnprintable) {
			return valueText(f.Octets(), body) // As text it might not come back byte for byte.
		}
		return strconv.Quote(string(text))
	default:
		text := f.Format(f.Read(body, i))
		if strings.ContainsFunc(text, needsQuotes) {
			return strconv.Quote(text)
		}
		return text
	}
}

func isUnprintable(r rune) bool { return r < ' ' || r > '~' }

// needsQuotes reports whether YAML might read a character as something other than part of a word.
func needsQuotes(r rune) bool { return r <= ' ' || strings.ContainsRune(":#,[]{}&*!|>'\"%@`", r) }
