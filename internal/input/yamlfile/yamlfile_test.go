package yamlfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func parse(text string) (yamlfile.Node, *textfile.Problems) {
	problems := new(textfile.Problems)
	return yamlfile.Parse("f", []byte(text), problems), problems
}

func TestValuesAreReadAsPeopleWriteThem(t *testing.T) {
	root, problems := parse("Max-Count: 010\ngain: 0x10\nscale: -2e-3\non: yes\nnames: [' a ', null]\nblank:\n---\n")
	keys := root.Map("max_count", "gain", "scale", "on", "names", "blank")
	testkit.Equal(t, "max_count", keys.Need("max_count").Int(0, 10), 10)
	testkit.Equal(t, "gain", keys.Get("gain").Float(), 16)
	testkit.Equal(t, "scale", keys.Get("scale").Float(), -0.002)
	testkit.Equal(t, "on", keys.Get("on").Bool(), true)
	names := keys.Get("names").Items()
	testkit.Equal(t, "names", []string{names[0].Word(), names[1].Word()}, []string{"a", "null"})
	testkit.Equal(t, "blank is a key", root.Has("blank"), true)
	testkit.Equal(t, "blank has a value", keys.Get("blank").Present(), false)
	testkit.OK(t, problems.Err())
}

func TestEvenlySpacedNumbersAreAList(t *testing.T) {
	for text, want := range map[string][]float64{
		"[0,0,1]":         {0, 0, 1},
		"[0, 0, 1]":       {0, 0, 1},
		"[1, 0.5,2]":      {1, 0.5, 2},
		"[1, 2,-3]":       {1, 2, -3},
		"[1, 2,0.5]":      {1, 2, 0.5},
		"- 1\n- 5\n- 010": {1, 5, 10},
	} {
		root, problems := parse(text)
		testkit.Equal(t, text, root.Floats(), want)
		testkit.OK(t, problems.Err())
	}
}

func TestADecimalCommaIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"[0, 0,001]":    "f:1: ...write 0.001",
		"[0,0,001]":     "write 0.001",
		"[-40,5, 2]":    "write -40.5",
		"[0, 1,5e-3]":   "write 1.5e-3",
		"[0,\n  2,5\n]": "f:2: ...write 2.5",
		"- 0\n- 2,5\n":  `f:2: ..."2,5" is not a number`,
	} {
		root, problems := parse(text)
		root.Floats()
		testkit.Says(t, problems.Err(), want)
	}
	root, problems := parse("{min: 7,2, max: 8,2}")
	root.Map("min", "max")
	testkit.Says(t, problems.Err(), "write 7.2", "write 8.2")
}

func TestEveryMistakeIsReportedWithItsLine(t *testing.T) {
	root, problems := parse("count: 11\nCOUNT: 1\ngian: 1\nscale: .inf\nname: [a]\nlist: a\nitems:\n-\nmap: a\n")
	keys := root.Map("count", "gain", "scale", "name", "list", "items", "map")
	keys.Get("count").Int(0, 10)
	keys.Need("gain")
	keys.Get("scale").Float()
	keys.Get("name").Text()
	keys.Get("list").Items()
	keys.Get("items").Items()
	keys.Get("map").Entries()
	testkit.Says(t, problems.Err(),
		"f:1: count: ...from 0 to 10",
		"f:1: gain is missing",
		"f:2: COUNT is given twice, first on line 1",
		"f:3: unknown key ...did you mean gain?",
		"f:4: scale: ...is not a number",
		"f:5: name takes a single value",
		"f:6: list takes a list",
		"f:8: an item of items is empty",
		"f:9: map takes keys")
	testkit.Equal(t, "the count", problems.Count(), 9)
}

func TestOwnKeysWinAndThenTheFirstMerged(t *testing.T) {
	root, problems := parse("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {X: 3, <<: [*a, *b]}\n")
	var got []string
	for _, entry := range root.Map("a", "b", "c").Get("c").Entries() {
		got = append(got, entry.Key+"="+entry.Value.Text())
	}
	testkit.Equal(t, "the entries", got, []string{"y=1", "z=2", "X=3"})
	testkit.OK(t, problems.Err())
}

func TestAFileThatCannotBeUsedGivesAnAbsentNode(t *testing.T) {
	doubling := "a0: &a0 [x]\n"
	for i := range 30 {
		doubling += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for _, c := range []struct{ text, want string }{
		{"", "f: the file is empty"},
		{"---\n# nothing\n", "f: the file is empty"},
		{"a: 1\n---\nb: 2\n", "f:2: a second YAML document"},
		{"a:\n\tb: 1\n", "f:2: this is not valid YAML ...indented with a tab"},
		{"```yaml\na: 1\n", "f:1: ...Markdown fence"},
		{"a: 1\nb:\u00A02\nc: 3\n", "f:2: ...no-break space"},
		{"a: &a [*a]\n", "endless or huge"},
		{doubling, "endless or huge"},
		{strings.Repeat("[", 65) + strings.Repeat("]", 65), "nests over 64 deep"},
		{strings.Repeat(" ", yamlfile.MaxBytes+1), "over the limit"},
	} {
		root, problems := parse(c.text)
		testkit.Says(t, problems.Err(), c.want)
		testkit.Equal(t, "the root is present", root.Present(), false)
	}
}

// walk reads every value by its own kind.
func walk(node yamlfile.Node) {
	switch {
	case node.IsMap():
		for _, entry := range node.Entries() {
			walk(entry.Value)
		}
	case node.IsList():
		for _, item := range node.Items() {
			walk(item)
		}
	default:
		node.Float()
	}
}

func FuzzParse(f *testing.F) {
	f.Add("a: &a {x: 1}\nb: {<<: [*a], y: [1.5, ~]}\n")
	f.Add("a:\n\tb\n---\n")
	f.Fuzz(func(t *testing.T, text string) {
		root, problems := parse(text)
		if root.Present() == (problems.Count() > 0) {
			t.Fatalf("the root is present: %v, with the problems %v", root.Present(), problems.Err())
		}
		walk(root)
	})
}
