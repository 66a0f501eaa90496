//go:build unix

package e2e

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// tableOf returns a table of 64 KiB that has a number as its version and all through its body.
func tableOf(n int) []byte {
	table := make([]byte, packed.CRC16Size)
	table = binary.BigEndian.AppendUint32(table, math.Float32bits(float32(n)))
	table = append(table, bytes.Repeat(packed.U16(n).Append(nil), 32765)...)
	binary.BigEndian.PutUint16(table, packed.CRC16(table[2:]))
	return table
}

func TestKillsDuringUploadsNeverTearOrLoseATable(t *testing.T) {
	t.Parallel()
	b := newBench(t, processes{t})
	store := b.service("store", "paramstore", "--table-bytes=64KiB", "--file="+b.writable()+"/table.bin")
	up(store)
	service := pb.NewParamStoreServiceClient(store)
	random := rand.New(rand.NewPCG(1, 2))
	var confirmed atomic.Int64
	for range 100 {
		var uploader sync.WaitGroup
		before := confirmed.Load()
		uploader.Go(func() {
			for n := before + 1; ; n++ {
				request := &pb.SetTableRequest{Packed: &pb.SetTableRequest_Data{Data: tableOf(int(n))}}
				if _, err := service.SetTable(t.Context(), request); err != nil {
					return
				}
				confirmed.Store(n)
			}
		})
		testkit.Eventually(t, "an upload", func() bool { return confirmed.Load() > before })
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond) // to move the kill about within an upload
		store.stop(syscall.SIGKILL)
		uploader.Wait()

		up(store)
		got := testkit.Must(store.Table(t.Context(), 0))
		n := int(confirmed.Load())
		if !bytes.Equal(got, tableOf(n)) && !bytes.Equal(got, tableOf(n+1)) {
			t.Fatalf("table %d was confirmed, and the store has one that begins %X", n, got[:8])
		}
		for _, entry := range testkit.Must(store.History(t.Context())).GetEntries() {
			if !entry.GetSummary().GetCrcValid() {
				t.Fatalf("the history has a torn table: %v", entry)
			}
		}
	}
}

func TestAFullDiskKeepsTheOldTable(t *testing.T) {
	t.Parallel()
	s := newContainers(t)
	s.tmpfs = map[string]string{"/data": "size=256k,uid=65532"}
	store := newBench(t, s).service("store", "paramstore", "--table-bytes=64KiB", "--file=/data/table.bin")
	up(store)
	stored := 0
	err := store.Store(t.Context(), tableOf(1), 0)
	for err == nil && stored < 10 {
		stored++
		err = store.Store(t.Context(), tableOf(stored+1), 0)
	}
	testkit.Says(t, err, "Parameter_Error...no space left")
	if !bytes.Equal(testkit.Must(store.Table(t.Context(), 0)), tableOf(stored)) {
		t.Errorf("the store does not have table %d", stored)
	}
}
