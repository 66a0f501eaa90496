package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
)

func TestBuildUploadChangeDiffAndRollBack(t *testing.T) {
	folder := t.TempDir()
	first := filepath.Join(folder, "1.bin")
	second := filepath.Join(folder, "2.bin")
	fetched := filepath.Join(folder, "fetched.bin")
	storeFile := filepath.Join(folder, "table.bin")
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=16", "--file", storeFile).Address
	table := func(name string, args ...string) string {
		t.Helper()
		withLayout := []string{"table", name, "--layout", examples + "parameters.record.yaml"}
		return succeed(t, append(withLayout, args...)...)
	}

	table("build", "--values", examples+"parameters.values.yaml", "--version=1", "--out", first)
	built := fmt.Sprintf("%X", testkit.Must(os.ReadFile(first)))
	testkit.Equal(t, "the table", built, "F270"+"3F800000"+"00"+"05"+"1194"+"3E800000"+"001E")
	table("upload", store, first)

	changed := strings.Replace(table("show", store), "4500", "5000", 1)
	table("build", "--values", testkit.File(t, folder, "values.yaml", changed), "--version=2", "--out", second)
	testkit.Equal(t, "the difference", table("diff", store, second),
		"version: 1 -> 2\nCRC: F270 -> 468C\nWheel_Limit: 4500 -> 5000\n")
	table("upload", store, second, "--dry-run")
	testkit.Says(t, table("upload", store, second), "Wheel_Limit: 4500 -> 5000", "stored and read back: version 2")
	testkit.Says(t, table("rollback", store), "Wheel_Limit: 5000 -> 4500")
	testkit.Says(t, succeed(t, "table", "history", store), "3 ...F270  current", "2 ...468C", "1 ...F270")
	succeed(t, "table", "download", store, fetched)
	testkit.Equal(t, "the stored table", testkit.Must(os.ReadFile(fetched)), testkit.Must(os.ReadFile(first)))

	torn := testkit.File(t, folder, "torn.bin", make([]byte, 16))
	testkit.Says(t, umbilical(t, "table", "upload", store, torn), "CRC", "exit 1")
	testkit.Says(t, umbilical(t, "table", "rollback", store, "9"), "9", "exit 1")
}
