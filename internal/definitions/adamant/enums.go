package adamant

import (
	"math"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// readEnums returns a file's enumerations by NAME.E, in lower case.
func readEnums(list yamlfile.Node) map[string]scalar {
	enums := map[string]scalar{}
	for _, item := range list.Items() {
		enum := item.Map("name", "description", "literals")
		if literals := readLiterals(enum.Need("literals")); len(literals) > 0 {
			enums[strings.ToLower(enum.Need("name").Word())+".e"] = enumeration(literals)
		}
	}
	return enums
}

// readLiterals gives a literal without a value the lowest one that is unused.
func readLiterals(list yamlfile.Node) (literals []datatype.Literal) {
	usedNames, usedValues := map[string]bool{}, map[int64]bool{}
	var withoutValue []int
	for i, item := range list.Items() {
		m := item.Map("name", "value", "description")
		name := m.Need("name").Word()
		hasValue := m.Get("value").Present()
		value := int64(m.Get("value").Int(math.MinInt, math.MaxInt))
		if usedNames[strings.ToLower(name)] || hasValue && usedValues[value] {
			item.Failf("the literal %s repeats the name or the value of an earlier one: change it", name)
		}
		usedNames[strings.ToLower(name)] = true
		if hasValue {
			usedValues[value] = true
		} else {
			withoutValue = append(withoutValue, i)
		}
		literals = append(literals, datatype.Literal{Name: name, First: value, Last: value})
	}
	next := int64(0)
	for _, i := range withoutValue {
		for usedValues[next] {
			next++
		}
		literals[i].First, literals[i].Last = next, next
		usedValues[next] = true
	}
	if list.IsList() && len(literals) == 0 {
		list.Failf("literals is empty: list at least one")
	}
	return sortLiterals(literals)
}
