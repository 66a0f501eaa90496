package definitions_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func sheetOf(name string, apid int) string {
	return fmt.Sprintf("name,data_type,bit_length,apid\n%s,uint,8,%d\n", name, apid)
}

// tree writes some files under a new folder, which becomes the current one.
func tree(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for path, text := range files {
		testkit.OK(t, os.MkdirAll(filepath.Dir(path), 0o755))
		testkit.File(t, ".", path, text)
	}
}

func loadPaths(paths ...string) (*definitions.Database, error) {
	return (&definitions.Options{Paths: paths}).LoadDatabase(func(string) {})
}

func TestAFolderGivesItsDefinitionsInOrderAndPassesOverTheRest(t *testing.T) {
	tree(t, map[string]string{
		"db/b.csv":                sheetOf("B", 2),
		"db/a/z.csv":              testkit.AsSaved(sheetOf("Z", 3))[0],
		"db/a.csv":                sheetOf("A", 1),
		"db/list.yaml":            list("L", 4),
		"db/b.csv.bak":            sheetOf("Old", 2),
		"db/.git/old.csv":         sheetOf("Old", 2),
		"db/LICENSE":              "Copyright, \xA9",
		"db/README.md":            "Write this:\n" + sheet + list("Example", 9),
		"db/assembly.yaml":        "services: {extractor: {apid: 1}}\n",
		"db/c.data_products.yaml": "data_products:\n  - {name: Count, type: Packed_U8.T}\n",
		"db/pass.bin":             "\x08\x00\x00\x00",
		"db/pom.xml":              "<project/>",
		"db/values.csv":           "apid,sequence,name\n1,2,3\n",
	})
	loaded, err := loadPaths("db", "db/a.csv", "./db/")
	testkit.OK(t, err)
	testkit.Equal(t, "the files", filepath.ToSlash(strings.Join(loaded.Files, " ")),
		"db/a.csv db/a/z.csv db/b.csv db/list.yaml")
	testkit.Equal(t, "the files passed over", len(loaded.PassedOver), 8)
	testkit.Equal(t, "the products", len(loaded.Products), 4)
}

func TestACSVMayBeNamedOnceForEachOfItsAPIDs(t *testing.T) {
	tree(t, map[string]string{"a.csv": sheet})
	options := withAPID(1)
	options.APIDs = append(options.APIDs, withAPID(2).APIDs...)
	options.Paths = []string{"a.csv", "a.csv"}
	loaded := testkit.Must(options.Load(nil))
	testkit.Equal(t, "the second's APID", loaded.Shapes[1].APIDs.String(), "2")
}

func TestLinksAreFollowedOnce(t *testing.T) {
	tree(t, map[string]string{"db/a.csv": sheetOf("A", 1), "common/b.csv": sheetOf("B", 2)})
	for link, target := range map[string]string{"loop": ".", "more": "../common", "same.csv": "a.csv", "gone": "no"} {
		if err := os.Symlink(target, filepath.Join("db", link)); err != nil {
			testkit.Skip(t, "this user cannot make links")
		}
	}
	testkit.Equal(t, "the products", len(testkit.Must(loadPaths("db")).Products), 2)
}

func TestADamagedFileInAFolderIsReported(t *testing.T) {
	tree(t, map[string]string{
		"db/a.csv":                     "name,data_type\nA,uint\n",
		"db/b.extracted_products.yaml": "products: [\n",
	})
	_, err := loadPaths("db")
	testkit.Says(t, err, "a.csv:1: there is no column bit_length", "b.extracted_products.yaml:")
}

func TestTheLimitOnFiles(t *testing.T) {
	files := map[string]string{"db/LICENSE": "It does not count."}
	for i := range definitions.MaxFiles {
		files[fmt.Sprintf("db/%d.csv", i)] = sheetOf("A", i%2048)
	}
	tree(t, files)
	testkit.Equal(t, "the files", len(testkit.Must(loadPaths("db")).Files), definitions.MaxFiles)

	_, err := loadPaths("db", testkit.File(t, ".", "last.csv", sheetOf("A", 1)))
	testkit.Says(t, err, "last.csv: ...limit of 4096 files")
}

func TestTheLimitOnBytes(t *testing.T) {
	tree(t, map[string]string{"small.csv": sheetOf("A", 1), "large.csv": ""})
	testkit.OK(t, os.Truncate("large.csv", definitions.MaxBytes))
	_, err := loadPaths("small.csv", "large.csv")
	testkit.Says(t, err, "large.csv: ...limit of 256 MiB")

	testkit.OK(t, os.Truncate("large.csv", definitions.MaxBytes+1))
	_, err = loadPaths("large.csv")
	testkit.Says(t, err, "large.csv: ...limit of 256 MiB")
}
