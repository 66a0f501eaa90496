package phrase

import "testing"

func TestSuggest(t *testing.T) {
	choices := []string{"Reset_Counts", "Modify_Filter_Factor", "port"}
	for name, want := range map[string]string{
		"reset_count": "did you mean Reset_Counts?",
		"modify":      "did you mean Modify_Filter_Factor?",
		"prot":        "did you mean port?",
		"launch":      "choose from Reset_Counts, Modify_Filter_Factor, port",
	} {
		if got := Suggest(name, choices); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
