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
	first, second, fetched := filepath.Join(folder, "1.bin"), filepath.Join(folder, "2.bin"), filepath.Join(folder, "fetched.bin")
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=16", "--file", filepath.Join(folder, "table.bin")).Address
	table := func(args ...string) string {
		t.Helper()
		return succeed(t, append([]string{"table", args[0], "--layout", examples + "parameters.record.yaml"}, args[1:]...)...)
	}
	table("build", "--values", examples+"parameters.values.yaml", "--version=1", "--out", first)
	testkit.Equal(t, "the table", fmt.Sprintf("%X", testkit.Must(os.ReadFile(first))), "F270"+"3F800000"+"00"+"05"+"1194"+"3E800000"+"001E")
	table("upload", store, first)

	changed := strings.Replace(table("show", store), "4500", "5000", 1)
	table("build", "--values", testkit.File(t, folder, "values.yaml", changed), "--version=2", "--out", second)
	testkit.Equal(t, "the difference", table("diff", store, second), "version: 1 -> 2\nCRC: F270 -> 468C\nWheel_Limit: 4500 -> 5000\n")
	table("upload", store, second, "--dry-run")
	testkit.Says(t, table("upload", store, second), "Wheel_Limit: 4500 -> 5000", "stored and read back: version 2")
	testkit.Says(t, table("rollback", store), "Wheel_Limit: 5000 -> 4500")
	testkit.Says(t, succeed(t, "table", "history", store), "3 ...F270  current", "2 ...468C", "1 ...F270")
	succeed(t, "table", "download", store, fetched)
	testkit.Equal(t, "the stored table", testkit.Must(os.ReadFile(fetched)), testkit.Must(os.ReadFile(first)))

	testkit.Says(t, umbilical(t, "table", "upload", store, testkit.File(t, folder, "torn.bin", make([]byte, 16))), "CRC", "exit 1")
	testkit.Says(t, umbilical(t, "table", "rollback", store, "9"), "9", "exit 1")
}
