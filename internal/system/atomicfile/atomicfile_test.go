package atomicfile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func content(path string) string { return string(testkit.Must(os.ReadFile(path))) }

func fileCount(folder string) int { return len(testkit.Must(os.ReadDir(folder))) }

func TestTheNameHoldsTheOldFileUntilCommit(t *testing.T) {
	folder := t.TempDir()
	path := testkit.File(t, folder, "table.bin", "old")
	testkit.OK(t, os.Chmod(path, 0o600))
	mode := testkit.Must(os.Stat(path)).Mode()
	file := testkit.Must(atomicfile.Create(path))
	testkit.Must(file.WriteString("new"))
	testkit.Equal(t, "the content before", content(path), "old")

	testkit.OK(t, file.Commit())
	file.Discard()
	testkit.Equal(t, "the content after", content(path), "new")
	testkit.Equal(t, "the mode", testkit.Must(os.Stat(path)).Mode(), mode)
	testkit.Equal(t, "the files", fileCount(folder), 1)
}

func TestADiscardedOrFailedFileLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "name")
	testkit.Must(atomicfile.Create(path)).Discard()
	testkit.Equal(t, "the files after a discard", fileCount(folder), 0)
	testkit.Equal(t, "with no folder", atomicfile.Write(filepath.Join(path, "file"), nil), fs.ErrNotExist)

	testkit.OK(t, os.Mkdir(path, 0o755))
	if err := atomicfile.Write(path, []byte("new")); err == nil || errors.Is(err, atomicfile.ErrNotDurable) {
		t.Errorf("writing over a folder gave %v", err)
	}
	testkit.Equal(t, "the files after a failure", fileCount(folder), 1)
}

func TestLeftoverKnowsOnlyUnfinishedFiles(t *testing.T) {
	file := testkit.Must(atomicfile.Create(filepath.Join(t.TempDir(), "table.bin")))
	defer file.Discard()
	final, unfinished := atomicfile.Leftover(filepath.Base(file.Name()))
	testkit.Equal(t, "it is unfinished", unfinished, true)
	testkit.Equal(t, "its final name", final, "table.bin")
	for _, name := range []string{"table.bin", ".table.bin", "table.bin.partial"} {
		_, unfinished := atomicfile.Leftover(name)
		testkit.Equal(t, name+" is unfinished", unfinished, false)
	}
}
