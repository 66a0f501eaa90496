package telecommand

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

var (
	errNotASCII   = errors.New("is not all ASCII")
	errTerminator = errors.New("holds its own terminator")
)

// parseContent reads a text or bytes. The width of one that is Counted is the least that holds it.
func (t *Type) parseContent(text string, a *account) (datum, error) {
	content, err := t.characters(text, a)
	if err != nil {
		return datum{}, t.refusal(text, err)
	}
	room := t.room()
	switch {
	case len(content) <= room:
	case t.Kind == datatype.Bytes && t.Size.Sizing == FixedSize && t.Bits == 0:
		// Exported databases write 0 for a size that varies. Yamcs takes it at its word, and sends none of the bytes.
		a.notef("the definition gives it a size of 0, so none of its bytes are sent")
		a.hazardf("none of the bytes of %s are sent, as the definition gives it a size of 0", a.name)
		content = nil
	case t.Overflow == Truncate:
		a.notef("it takes %d bytes, and is cut to %d", len(content), room)
		content = content[:room]
	default:
		return datum{}, t.refusal(text, fmt.Errorf("takes %s", phrase.Count(len(content), "byte")))
	}
	if oddBits := t.Bits % 8; oddBits != 0 && (len(content) < room || content[0]>>oddBits != 0) {
		return datum{}, t.refusal(text, errDoesNotFit)
	}
	content = t.delimit(content)
	if t.Size.Sizing == FixedSize {
		return datum{present: true, width: t.Bits, content: content[:min(len(content), (t.Bits+7)/8)]}, nil
	}
	return datum{present: true, width: 8 * len(content), content: content}, nil
}

// characters returns the bytes that a text stands for, without their tag or terminator.
func (t *Type) characters(text string, a *account) ([]byte, error) {
	if t.Labels != nil {
		label, err := t.labelNamed(text)
		if err != nil {
			return nil, err
		}
		if label != nil {
			text = label.Text
		}
		known := t.review(a, func(l *Label) bool { return l.Text == text })
		if !known && !a.trusting {
			return nil, errNoLabel
		}
	}
	if t.Kind == datatype.Bytes {
		content, err := numeral.ParseHex(text)
		if err != nil {
			return nil, fmt.Errorf("is %w", err)
		}
		return content, t.checkLength(len(content), "byte")
	}
	if t.ASCII && strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return nil, errNotASCII
	}
	if t.Pattern != nil && !t.Pattern.MatchString(text) {
		return nil, fmt.Errorf("does not match %s", t.Pattern)
	}
	mark := ""
	if t.Marked {
		mark = "\uFEFF"
	}
	content, err := t.Form.Characters(mark + text)
	if err != nil {
		return nil, fmt.Errorf("cannot be stored, as %w", err)
	}
	if t.Form.EndsEarly(content) {
		return nil, errTerminator
	}
	return content, t.checkLength(utf8.RuneCountInString(text), "character")
}

func (t *Type) checkLength(length int, noun string) error {
	if length < t.Least || t.Most > 0 && length > t.Most {
		return fmt.Errorf("has %s", phrase.Count(length, noun))
	}
	return nil
}

// room returns how many bytes of characters there may be.
func (t *Type) room() int {
	room := MaxBits / 8
	switch {
	case t.Size.Sizing == FixedSize:
		room = (t.Bits + 7) / 8
	case t.Size.MaxBits > 0:
		room = t.Size.MaxBits / 8
	}
	switch {
	case t.Form == nil:
	case t.Form.TagBytes > 0:
		greatestTag := math.MaxInt32 >> max(0, 31-8*t.Form.TagBytes)
		room = min(room-t.Form.TagBytes, greatestTag)
	case t.Size.Sizing == OwnSize || t.Terminated: // Otherwise a text that fills its buffer needs no terminator.
		room -= len(t.Form.Terminator)
	}
	return max(room, 0)
}

// delimit adds the tag or the terminator.
func (t *Type) delimit(characters []byte) []byte {
	switch {
	case t.Form == nil:
		return characters
	case t.Form.TagBytes == 0:
		return append(characters, t.Form.Terminator...)
	}
	tag := make([]byte, t.Form.TagBytes)
	t.tagField().WriteAt(tag, 0, datatype.Raw(len(characters)))
	return slices.Concat(tag, characters)
}

func (t *Type) tagField() *datatype.Field {
	return &datatype.Field{Bits: 8 * t.Form.TagBytes, Order: t.Form.TagOrder}
}
