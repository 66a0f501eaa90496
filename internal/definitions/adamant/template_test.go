package adamant

import (
	"errors"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func expandWithSize(text string) (string, error) {
	expanded, left := expandTemplates("f", []byte(text), func(name string) (string, error) {
		if value, known := map[string]string{"size": "33", "title": "A craft"}[name]; known {
			return value, nil
		}
		return "", errors.New(name + " has no value")
	})
	return string(expanded), errors.Join(left...)
}

func TestTemplatesAreWorkedOutAsJinjaDoes(t *testing.T) {
	for text, want := range map[string]string{
		"U8x{{ size }} {{title}}":          "U8x33 A craft",
		"{{ size - 4 - 2 * 3 }}":           "23",
		"{{ size / 2 }}":                   "16.5",
		"{{ size / 2 | int }}":             "16.5",
		"{{ ((size - 6) / 4) | int }}":     "6",
		"{{ -size // 2 }} {{ -size % 5 }}": "-17 2",
		"{{ [(size-3)/2, 10]|min }}":       "10",
		"{{ [size, 0x40]|max + 1 }}":       "65",
		"{a: {b: 1}}":                      "{a: {b: 1}}",
	} {
		got, err := expandWithSize(text)
		testkit.OK(t, err)
		testkit.Equal(t, text, got, want)
	}
}

func TestOtherTemplatesAreLeftWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"a\n{{ width + 1 }}":                    "f:2: width has no value",
		"{{ title + 1 }}":                       "a number is needed",
		"{{ size | round }}":                    "cannot be worked out",
		"{{ size / 0 }}":                        "cannot be worked out",
		"{{}}":                                  "cannot be worked out",
		"{% for x in y %}":                      "is not run",
		"{{" + strings.Repeat("(", 1000) + "}}": "cannot be worked out",
	} {
		got, err := expandWithSize(text)
		testkit.Says(t, err, want)
		testkit.Equal(t, "the text", got, text)
	}
}

func FuzzTemplates(f *testing.F) {
	f.Add("length: {{ [(size - 3) / 2 | int, -size % 7 // 2] | min }}\n")
	f.Fuzz(func(t *testing.T, text string) {
		got, _ := expandWithSize(text)
		testkit.Equal(t, "the lines", strings.Count(got, "\n"), strings.Count(text, "\n"))
	})
}
