package paramstore

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func serve(t *testing.T, path string) *servicetest.Service {
	return servicetest.Start(t, Component, "--table-bytes=16", "--file="+path)
}

func version(n int) []byte { return paramtable.Assemble(float32(n), []byte("0123456789")) }

func set(ctx context.Context, s *servicetest.Service, table []byte) error {
	request := &pb.SetTableRequest{Packed: &pb.SetTableRequest_Data{Data: table}}
	_, err := pb.NewParamStoreServiceClient(s).SetTable(ctx, request)
	return err
}

func converse(t *testing.T, s *servicetest.Service, request *pb.StreamRegionsRequest) *pb.StreamRegionsResponse {
	stream := testkit.Must(pb.NewParamStoreServiceClient(s).StreamRegions(t.Context()))
	testkit.OK(t, errors.Join(stream.Send(request), stream.CloseSend()))
	return testkit.Must(stream.Recv())
}

// A dump that its peer never acknowledges keeps the store busy, so callers pile up in its queue.
func Test_Full_Queue(t *testing.T) {
	peer := testkit.FreeAddress()
	s := servicetest.Start(t, Component,
		"--table-bytes=4000", "--queue-bytes=36", "--wire-bytes=1KiB", "--connect=packet="+peer)
	store := pb.NewParamStoreServiceClient(s)
	watcher := s.Follow(nil)
	testkit.Must(store.Dump(t.Context(), new(pb.DumpRequest)))

	var results testkit.List[codes.Code]
	for range 3 { // Two regions of 18 bytes fit.
		go func() {
			_, err := store.GetTable(t.Context(), new(pb.GetTableRequest))
			results.Add(status.Code(err))
		}()
	}
	watcher.AwaitLine(t, "release Dropped (4000 bytes)\nevent Memory_Region_Dropped ...Operation=Get")
	_, err := store.Dump(t.Context(), new(pb.DumpRequest))
	testkit.Equal(t, "a command's code", status.Code(err), codes.ResourceExhausted)
	watcher.AwaitLine(t, "event Command_Dropped Source_Id=0 Id=200 Arg_Buffer_Length=0\n"+
		"command_response Dump_Parameter_Store (id 200): Dropped")
	testkit.Equal(t, "the first to end", results.Await(t, 1), []codes.Code{codes.ResourceExhausted})

	servicetest.Start(t, downsampler.Component, "--listen", peer)
	testkit.Equal(t, "all three", results.Await(t, 3), []codes.Code{codes.ResourceExhausted, codes.OK, codes.OK})
}

func TestQueueCosts(t *testing.T) {
	for _, c := range []struct {
		queueBytes      int
		command, region string
	}{
		{9, "Dropped", "Dropped"},
		{10, "Success", "Dropped"},
		{17, "Success", "Dropped"},
		{18, "Success", "Success"},
	} {
		s := servicetest.Start(t, Component, "--table-bytes=16", fmt.Sprint("--queue-bytes=", c.queueBytes))
		outputs, _, err := s.SendCommand(t.Context(), s.Status(), packed.Command{ID: 200})
		testkit.OK(t, err)
		testkit.Says(t, servicetest.Lines(outputs), "(id 200): "+c.command)
		reply := converse(t, s, &pb.StreamRegionsRequest{Operation: pb.Operation_OPERATION_GET, Length: 16})
		testkit.Says(t, servicetest.Lines(reply.GetOutputs()), "release "+c.region)
	}
}

func TestTheFileIsThePlainTable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "table.bin")
	s := serve(t, path)
	testkit.OK(t, set(t.Context(), s, sample))
	testkit.Equal(t, "a short table", status.Code(set(t.Context(), s, sample[1:])), codes.InvalidArgument)
	testkit.Equal(t, "a bad CRC", status.Code(set(t.Context(), s, make([]byte, 16))), codes.InvalidArgument)
	testkit.Equal(t, "the file", testkit.Must(os.ReadFile(path)), sample)
	testkit.Says(t, s.Log, "msg=upload ...result=Success version=1.5 ...by=127.0.0.1:")
	s.Stop()
	get := &pb.StreamRegionsRequest{Operation: pb.Operation_OPERATION_GET, Length: 16, Address: 1 << 60}
	reply := converse(t, serve(t, path), get)
	testkit.Equal(t, "the table after a restart", reply.GetTableHex(), hex.EncodeToString(sample))
	testkit.Equal(t, "the caller's tag", reply.GetOutputs()[1].GetRelease().GetAddress(), 1<<60)
}

func TestWithoutAFileTheLogSaysSo(t *testing.T) {
	s := servicetest.Start(t, Component, "--table-bytes=6")
	testkit.Says(t, s.Log, "lives in memory")
	testkit.Says(t, converse(t, s, new(pb.StreamRegionsRequest)).GetError(), "the operation is missing")
	for _, size := range []string{"5", "1048577"} {
		_, err := servicetest.Try(t, Component, host.Process{}, "--table-bytes="+size)
		testkit.Says(t, err, "not a size from 6 to 1MiB")
	}
}

func TestAFileOfTheWrongSizeIsLeftAlone(t *testing.T) {
	folder := t.TempDir()
	path := testkit.File(t, folder, "table.bin", sample)
	_, err := servicetest.Try(t, Component, host.Process{}, "--table-bytes=20", "--file="+path)
	testkit.Says(t, err, "has 16 bytes and --table-bytes is 20")
	testkit.Equal(t, "the file", testkit.Must(os.ReadFile(path)), sample)
	testkit.Equal(t, "the files", len(testkit.Must(os.ReadDir(folder))), 1)
}

func TestAFlippedBitIsReportedAndHealed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.bin")
	s := serve(t, path)
	testkit.OK(t, set(t.Context(), s, sample))
	for _, number := range []uint64{1, 0} { // by a rollback, then by an upload
		s.Stop()
		flipped := slices.Clone(sample)
		flipped[9] ^= 4
		testkit.OK(t, os.WriteFile(path, flipped, 0o644))
		s = serve(t, path)
		store := pb.NewParamStoreServiceClient(s)
		testkit.Says(t, s.Log, "level=ERROR ...TABLE IS DAMAGED")
		testkit.Says(t, s.Status().GetWarnings(), "TABLE IS DAMAGED")
		fetched := testkit.Must(store.GetTable(t.Context(), new(pb.GetTableRequest)))
		testkit.Equal(t, "the CRC holds", fetched.GetSummary().GetCrcValid(), false)
		dump := testkit.Must(store.Dump(t.Context(), new(pb.DumpRequest))).GetOutputs()[0].GetPacket()
		if crcs := dump.GetValues(); crcs[0].GetUnsigned() == crcs[1].GetUnsigned() {
			t.Error("the dump's two CRCs are equal")
		}
		testkit.OK(t, s.Store(t.Context(), sample, number))
		testkit.Equal(t, "the file", testkit.Must(os.ReadFile(path)), sample)
		testkit.Equal(t, "the warnings", len(s.Status().GetWarnings()), 0)
	}
}

func TestAFailedSaveKeepsTheOldTable(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "table.bin", sample)
	testkit.OK(t, os.Chmod(path, 0o444))
	s := serve(t, path)
	reply := converse(t, s, &pb.StreamRegionsRequest{
		Operation: pb.Operation_OPERATION_SET,
		Packed:    &pb.StreamRegionsRequest_Data{Data: version(2)},
	})
	testkit.Equal(t, "the outputs", servicetest.Lines(reply.GetOutputs()), "release Parameter_Error (16 bytes)\n")
	testkit.Says(t, reply.GetError(), "read-only")
	testkit.Says(t, set(t.Context(), s, version(2)), "Parameter_Error", "read-only")
	testkit.Equal(t, "the table", testkit.Must(s.Table(t.Context(), 0)), sample)
	testkit.Equal(t, "the file", testkit.Must(os.ReadFile(path)), sample)
}

func TestTwoStoresCannotShareAFile(t *testing.T) {
	folder := t.TempDir()
	path := testkit.File(t, folder, "table.bin", sample)
	link := filepath.Join(folder, "link")
	testkit.OK(t, os.Symlink(path, link))
	first := serve(t, path)
	_, err := servicetest.Try(t, Component, host.Process{}, "--table-bytes=16", "--file="+link)
	testkit.Says(t, err, "locked by another store")
	serve(t, filepath.Join(folder, "other.bin"))
	first.Stop()
	testkit.OK(t, set(t.Context(), serve(t, link), version(2)))
	testkit.Equal(t, "the link's target", testkit.Must(os.ReadFile(path)), version(2))
}

func TestHistoryKeepsTheLast32(t *testing.T) {
	folder := t.TempDir()
	for _, path := range []string{filepath.Join(folder, "table.bin"), ""} {
		s := serve(t, path)
		for n := 1; n <= 40; n++ {
			testkit.OK(t, set(t.Context(), s, version(n)))
		}
		if path != "" {
			s.Stop()
			testkit.File(t, folder, ".table.bin.ABCDEFGH.partial", "left by a kill")
			s = serve(t, path)
		}
		entries := testkit.Must(s.History(t.Context())).GetEntries()
		testkit.Equal(t, "the history's length", len(entries), 32)
		newest, oldest := entries[0], entries[31]
		testkit.Equal(t, "the newest's number", newest.GetNumber(), 40)
		testkit.Equal(t, "the newest is current", newest.GetCurrent(), true)
		testkit.Equal(t, "the oldest's version", oldest.GetSummary().GetVersion(), 9)
		testkit.Equal(t, "the oldest is current", oldest.GetCurrent(), false)
		testkit.Says(t, s.Store(t.Context(), version(8), 8), "no table 8")
		testkit.OK(t, s.Store(t.Context(), version(20), 20))
		testkit.Says(t, s.Log, `msg="rollback to 20" ...result=Success`)
	}
	names := testkit.Must(filepath.Glob(filepath.Join(folder, "*")))
	testkit.Equal(t, "the files: 32, the table and the lock", len(names), 34)
	testkit.Equal(t, "the oldest", testkit.Must(os.ReadFile(names[1])), version(10))
}

// The names of the history's files are a stored format, which every later version must read.
func TestAStoredHistoryOpens(t *testing.T) {
	folder := t.TempDir()
	testkit.File(t, folder, "table.bin.000007.20261220T061500Z", version(1))
	s := serve(t, testkit.File(t, folder, "table.bin", version(2)))
	entries := testkit.Must(s.History(t.Context())).GetEntries()
	added, old := entries[0], entries[1]
	testkit.Equal(t, "the number of the table that a kill kept out of the history", added.GetNumber(), 8)
	testkit.Equal(t, "its version", added.GetSummary().GetVersion(), 2)
	testkit.Equal(t, "the old one's number", old.GetNumber(), 7)
	testkit.Equal(t, "its time", old.GetTime().AsTime().String(), "2026-12-20 06:15:00 +0000 UTC")
}
