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
	if len(output) == 0 {
		t.Fatalf("go list %v found nothing", args)
	}
	return strings.Fields(string(output))
}

// beyondStandard lists a package and all that it needs, but for the standard library.
func beyondStandard(t *testing.T, path string) []string {
	return goList(t, "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", path)
}

func TestPackedNeedsOnlyTheStandardLibrary(t *testing.T) {
	testkit.Equal(t, "its dependencies", beyondStandard(t, "./pkg/packed"), []string{module + "pkg/packed"})
}

// wings lists the wings from the top. One may import only those on later lines.
var wings = [][]string{
	{"internal/tools"},
	{"services"},
	{"internal/service"},
	{"internal/definitions", "internal/link"},
	{"internal/component"},
	{"internal/packet"},
	{"internal/input"},
	{"internal/system"},
}

// wingOf returns the wing of a package, and how far down that is. Outside the wings it returns "".
func wingOf(path string) (wing string, depth int) {
	for depth, level := range wings {
		for _, wing := range level {
			if strings.HasPrefix(path+"/", module+wing+"/") {
				return wing, depth
			}
		}
	}
	return "", 0
}

func TestEachWingImportsOnlyThoseBelowIt(t *testing.T) {
	packages := map[string]int{}
	for _, line := range goList(t, "-f", `{{.ImportPath}},{{join .Imports ","}}`, "./internal/...", "./services/...") {
		path, imports, _ := strings.Cut(line, ",")
		wing, depth := wingOf(path)
		if strings.HasPrefix(path, module+"internal/testkit") {
			continue
		}
		if wing == "" {
			t.Errorf("%s is in no wing", path)
		}
		packages[wing]++
		for imported := range strings.SplitSeq(imports, ",") {
			other, otherDepth := wingOf(imported)
			ours := strings.HasPrefix(imported, module+"internal/") || other != ""
			if ours && other != wing && otherDepth <= depth {
				t.Errorf("%s imports %s, which is not in a wing below it", path, imported)
			}
		}
	}
	for _, wing := range slices.Concat(wings...) {
		if packages[wing] == 0 {
			t.Errorf("no package was found in %s", wing)
		}
	}
}

func TestLinksKnowNothingOfGRPC(t *testing.T) {
	for _, needed := range beyondStandard(t, "./internal/link/...") {
		if strings.Contains(needed, "grpc") {
			t.Fatalf("internal/link needs %s", needed)
		}
	}
}

func TestCoresHaveNoGRPCGoroutineLockOrFile(t *testing.T) {
	patterns := []string{
		"services/*/core.go",
		"internal/component/*.go",
		"internal/packet/framing/*.go",
		"internal/definitions/dictionary/*.go",
	}
	var files []string
	for _, pattern := range patterns {
		found := testkit.Must(filepath.Glob(pattern))
		if len(found) == 0 {
			t.Errorf("no file matches %s", pattern)
		}
		files = append(files, found...)
	}
	forbidden := regexp.MustCompile(`^(os|net|sync|time|context|log)(/|$)|grpc|protobuf|/proto/|/host$`)
	checked := map[string]bool{}
	// needsForbidden asks go list about each package only once.
	needsForbidden := func(imported string) bool {
		standard := !strings.Contains(imported, ".")
		if standard || checked[imported] {
			return false
		}
		checked[imported] = true
		return slices.ContainsFunc(beyondStandard(t, imported), forbidden.MatchString)
	}
	for _, path := range files {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file := testkit.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))
		for _, spec := range file.Imports {
			imported := testkit.Must(strconv.Unquote(spec.Path.Value))
			if forbidden.MatchString(imported) || needsForbidden(imported) {
				t.Errorf("%s imports %s", path, imported)
			}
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
