package datatype

// States label a field's values after calibration, or its texts. A value that has no label is valid.
type States struct {
	ByValue map[float64]string
	ByText  map[string]string
	Other   string // the label of every other value, or ""
}

// State returns the label that a numeric field's States give to raw.
func (f *Field) State(raw Raw) (string, bool) {
	if f.States == nil || f.Calibration.Unknown() {
		return "", false
	}
	return f.States.orOther(f.States.ByValue[f.Calibrated(raw)])
}

// TextState returns the label that a Text field's States give to a string.
func (f *Field) TextState(text string) (string, bool) {
	if f.States == nil {
		return "", false
	}
	return f.States.orOther(f.States.ByText[text])
}

func (s *States) orOther(label string) (string, bool) {
	if label == "" {
		return s.Other, s.Other != ""
	}
	return label, true
}
