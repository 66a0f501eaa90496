package dictionary

// Ambiguous reports whether the packet that gave some rows matches more than one definition.
func Ambiguous(rows []Row) bool { return len(rows) > 1 || len(rows) == 1 && rows[0].Rival != nil }

// Matches names the definitions that the packet matches: first those that gave the rows, and then their rivals.
func Matches(rows []Row) (names []string) {
	for i := range rows {
		names = append(names, rows[i].Shape.Name)
	}
	for i := range rows {
		if rows[i].Rival != nil {
			names = append(names, rows[i].Rival.Name)
		}
	}
	return names
}

// Root returns the shape's furthest ancestor. A packet gives at most one row for each root.
func (s *Shape) Root() *Shape {
	for s.parent != nil {
		s = s.parent
	}
	return s
}
