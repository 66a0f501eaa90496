package dictionary

import "strings"

// ProductNames returns the data products' names, by local id. Those that would share a name go by their paths.
func (d *Definitions) ProductNames() []string {
	uses := map[string]int{}
	for _, p := range d.Products {
		uses[p.Name]++
	}
	names := make([]string, len(d.Products))
	for i, p := range d.Products {
		names[i] = p.Name
		if uses[p.Name] > 1 && p.Path != "" {
			names[i] = strings.TrimPrefix(p.Path, "/")
		}
	}
	return names
}
