package xtce

import (
	"cmp"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

var operators = map[string]dictionary.Order{
	"==": dictionary.Equal,
	"!=": dictionary.Less | dictionary.Greater,
	"<":  dictionary.Less,
	"<=": dictionary.Less | dictionary.Equal,
	">":  dictionary.Greater,
	">=": dictionary.Greater | dictionary.Equal,
}

// condition reads any element that holds criteria, or any part of them. A part that fails stays in as unknown.
func (r *reader) condition(e *element) *dictionary.Condition {
	if e == nil {
		return &dictionary.Condition{Unknown: true}
	}
	c := &dictionary.Condition{Place: e.place()}
	switch e.name {
	case "RestrictionCriteria", "IncludeCondition", "ContextMatch", "DiscreteLookup",
		"ComparisonList", "BooleanExpression", "ANDedConditions":
		c.All = r.conditions(e)
	case "ORedConditions":
		c.Any = r.conditions(e)
	default:
		if failed := r.attempt(func() { r.readTest(e, c) }); failed != nil {
			r.fail(failed)
			return &dictionary.Condition{Unknown: true}
		}
	}
	return c
}

func (r *reader) readTest(e *element, c *dictionary.Condition) {
	switch e.name {
	case "Comparison":
		r.readComparison(e, c)
	case "Condition":
		r.readCondition(e, c)
	default:
		r.unsupported(e, "%s as a criterion", e.name)
	}
}

func (r *reader) conditions(e *element) (parts []*dictionary.Condition) {
	for _, c := range e.children {
		parts = append(parts, r.condition(c))
	}
	return parts
}

// readComparison reads the form that compares a parameter with a value, all in attributes.
func (r *reader) readComparison(e *element, c *dictionary.Condition) {
	c.Left = r.operand(e)
	c.Accept = r.operator(e, cmp.Or(e.attribute("comparisonOperator"), "=="))
	value, given := e.lookup("value")
	if !given {
		r.mistake(e, "the Comparison has no value: give it one")
	}
	c.Value = value
}

// readCondition reads the form that compares a parameter with a value or with a second parameter, in child elements.
func (r *reader) readCondition(e *element, c *dictionary.Condition) {
	r.allowOnly(e, "ParameterInstanceRef", "ComparisonOperator", "Value")
	left := r.need(e, "ParameterInstanceRef")
	if operator := r.need(e, "ComparisonOperator"); operator != nil {
		c.Left = r.operand(left)
		c.Accept = r.operator(operator, operator.text)
	}
	for _, other := range e.children {
		if other.name == "ParameterInstanceRef" && other != left {
			c.Right = new(r.operand(other))
			return
		}
	}
	if value := r.need(e, "Value"); value != nil {
		c.Value = value.text
	}
}

func (r *reader) operator(e *element, text string) dictionary.Order {
	if operators[text] == 0 {
		r.mistake(e, "there is no comparison operator %q: write ==, !=, &lt;, &lt;=, &gt; or &gt;=", text)
	}
	return operators[text]
}
