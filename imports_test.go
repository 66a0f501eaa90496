// Package umbilical holds the tests of the repository's own rules.
package umbilical

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const module = "github.com/umbilical-ccsds/umbilical/"

func goList(t *testing.T, args ...string) []string {
	t.Helper()
	output, err := exec.Command("go", append([]string{"list"}, args...)...).Output()
	testkit.OK(t, err)
	return strings.Fields(string(output))
}

// beyondStandard lists a package and all that it needs, but for the standard library.
func beyondStandard(t *testing.T, path string) []string {
	return goList(t, "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", path)
}

func TestPackedNeedsOnlyTheStandardLibrary(t *testing.T) {
	testkit.Equal(t, "its dependencies", beyondStandard(t, "./pkg/packed"), []string{module + "pkg/packed"})
}

func TestCoresHaveNoGRPCGoroutineLockOrFile(t *testing.T) {
	var files []string
	for _, pattern := range []string{"services/*/core.go", "internal/component/*.go", "internal/packet/framing/*.go", "internal/definitions/dictionary/*.go"} {
		files = append(files, testkit.Must(filepath.Glob(pattern))...)
	}
	forbidden := regexp.MustCompile(`^(os|net|sync|time|context|log)(/|$)|grpc|protobuf|/proto/|/host$`)
	checked := map[string]bool{}
	for _, path := range slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file := testkit.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))
		for _, spec := range file.Imports {
			imported := testkit.Must(strconv.Unquote(spec.Path.Value))
			if forbidden.MatchString(imported) || strings.Contains(imported, ".") && !checked[imported] && slices.ContainsFunc(beyondStandard(t, imported), forbidden.MatchString) {
				t.Errorf("%s imports %s", path, imported)
			}
			checked[imported] = true
		}
		for node := range ast.Preorder(file) {
			if _, starts := node.(*ast.GoStmt); starts {
				t.Errorf("%s starts a goroutine", path)
			}
		}
	}
}

func TestNoComponentKnowsAnotherAndTheProductHasNoTestCode(t *testing.T) {
	for _, service := range goList(t, "./services/...")[1:] {
		for _, needed := range beyondStandard(t, service) {
			if strings.HasPrefix(needed, module+"services/") && needed != service {
				t.Errorf("%s imports %s", service, needed)
			}
		}
	}
	if slices.Contains(goList(t, "-deps", "./cmd/umbilical"), "testing") {
		t.Error("the binary imports testing")
	}
}
