package umbilical

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// eachNode visits all Go code that people wrote, tests included.
func eachNode(t *testing.T, visit func(place token.Position, node ast.Node)) {
	positions := token.NewFileSet()
	files := 0
	testkit.OK(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "bin", "dist", "proto"}, path):
			return filepath.SkipDir // On a file, as .git is in a worktree, this would skip the rest of the root.
		case entry.IsDir() || !strings.HasSuffix(path, ".go"):
			return nil
		}
		file, err := parser.ParseFile(positions, path, nil, 0)
		if err != nil {
			return err
		}
		files++
		for node := range ast.Preorder(file) {
			visit(positions.Position(node.Pos()), node)
		}
		return nil
	}))
	if files == 0 {
		t.Fatal("no Go file was found")
	}
}

// onlyMakesWhatIsTested reports whether a header's statement just sets variables, of which the tests use at least one.
func onlyMakesWhatIsTested(header ast.Stmt, tests []ast.Expr) bool {
	assignment, isAssignment := header.(*ast.AssignStmt)
	if !isAssignment || (assignment.Tok != token.DEFINE && assignment.Tok != token.ASSIGN) {
		return false
	}
	set := map[string]bool{}
	for _, target := range assignment.Lhs {
		variable, isVariable := target.(*ast.Ident)
		if !isVariable {
			return false
		}
		set[variable.Name] = true
	}
	for _, test := range tests {
		for node := range ast.Preorder(test) {
			if variable, isVariable := node.(*ast.Ident); isVariable && set[variable.Name] {
				return true
			}
		}
	}
	return false
}

func testsOf(statement *ast.SwitchStmt) (tests []ast.Expr) {
	if statement.Tag != nil {
		return []ast.Expr{statement.Tag}
	}
	for _, clause := range statement.Body.List {
		tests = append(tests, clause.(*ast.CaseClause).List...)
	}
	return tests
}

func TestTheHeaderOfAnIfOrASwitchHidesNoEffect(t *testing.T) {
	eachNode(t, func(place token.Position, node ast.Node) {
		var header ast.Stmt
		var tests []ast.Expr
		switch statement := node.(type) {
		case *ast.IfStmt:
			header = statement.Init
			tests = []ast.Expr{statement.Cond}
		case *ast.SwitchStmt:
			header = statement.Init
			tests = testsOf(statement)
		}
		if header != nil && !onlyMakesWhatIsTested(header, tests) {
			t.Errorf("%v: give the statement in this header a line of its own", place)
		}
	})
}

func TestAnAssignmentTakesAtMostTwoSteps(t *testing.T) {
	eachNode(t, func(place token.Position, node ast.Node) {
		if assignment, isAssignment := node.(*ast.AssignStmt); isAssignment && len(assignment.Rhs) > 2 {
			t.Errorf("%v: give each of these %d steps a line", place, len(assignment.Rhs))
		}
	})
}
