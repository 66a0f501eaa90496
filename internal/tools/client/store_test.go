package client_test

import (
	"encoding/binary"
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
)

// tableOf returns a table of 8 bytes whose CRC holds.
func tableOf(last byte) []byte {
	table := []byte{0, 0, 0, 0, 0, 0, 0, last}
	binary.BigEndian.PutUint16(table, packed.TableCRC(table))
	return table
}

func TestTablesAreStoredListedAndRolledBack(t *testing.T) {
	ctx := t.Context()
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=8", "--file", filepath.Join(t.TempDir(), "t"))
	first, second := tableOf(1), tableOf(2)
	testkit.OK(t, store.Store(ctx, first, client.NoHistoryNumber))
	testkit.OK(t, store.Store(ctx, second, client.NoHistoryNumber))
	testkit.Equal(t, "tables in the history", len(testkit.Must(store.History(ctx)).GetEntries()), 2)
	testkit.Equal(t, "the stored table", testkit.Must(store.Table(ctx, client.NoHistoryNumber)), second)
	testkit.Equal(t, "table 1", testkit.Must(store.Table(ctx, 1)), first)

	testkit.OK(t, store.Store(ctx, first, 1))
	testkit.Equal(t, "the table after a rollback", testkit.Must(store.Table(ctx, client.NoHistoryNumber)), first)
	testkit.Says(t, store.Store(ctx, first, 2), "the table read back is not the one sent")
}

func TestAnotherServiceIsNotAStore(t *testing.T) {
	_, err := servicetest.Start(t, downsampler.Component).History(t.Context())
	testkit.Says(t, err, "is not a parameter store")
}
