package paramstore

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// slowStore starts with version 1. Each write of its table waits for a result from the test, and its reads are counted.
type slowStore struct {
	*servicetest.Service
	instance *service
	path     string
	results  chan error
	reads    atomic.Int64
	writes   testkit.List[[]byte] // those that have begun
}

func serveSlowly(t *testing.T, flags ...string) *slowStore {
	folder := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
	s := &slowStore{path: testkit.File(t, folder, "table.bin", version(1)), results: make(chan error, 16)}
	component := *Component
	component.New = func(set *settings.Set) host.Instance {
		s.instance = newService(set).(*service)
		s.instance.disk = disk{read: s.read, write: s.write}
		return s.instance
	}
	s.Service = servicetest.Start(t, &component, append(flags, "--table-bytes=16", "--file="+s.path)...)
	t.Cleanup(func() { close(s.results) })
	return s
}

func (s *slowStore) read(path string, limit int) ([]byte, error) {
	s.reads.Add(1)
	return realDisk.read(path, limit)
}

func (s *slowStore) write(path string, table []byte) error {
	if path == s.path {
		s.writes.Add(table)
		if err := <-s.results; err != nil {
			return err
		}
	}
	return realDisk.write(path, table)
}

func (s *slowStore) awaitBacklog(t *testing.T, want int) {
	t.Helper()
	backlog := s.instance.backlog
	testkit.Eventually(t, fmt.Sprint("a backlog of ", want), func() bool {
		backlog.mu.Lock()
		defer backlog.mu.Unlock()
		return len(backlog.tickets) == want
	})
}

// beginUpload returns once an upload has taken a place in the backlog, counted from 1. Its result comes later.
func (s *slowStore) beginUpload(ctx context.Context, t *testing.T, table []byte, place int) <-chan error {
	t.Helper()
	result := make(chan error, 1)
	go func() { result <- set(ctx, s.Service, table) }()
	s.awaitBacklog(t, place)
	return result
}

func (s *slowStore) holds(t *testing.T, want []byte) {
	t.Helper()
	testkit.Equal(t, "the table", testkit.Must(s.Table(t.Context(), 0)), want)
	testkit.Equal(t, "the file", testkit.Must(os.ReadFile(s.path)), want)
}

func TestASlowDiskDelaysOnlyUploads(t *testing.T) {
	metrics := testkit.FreeAddress()
	s := serveSlowly(t, "--dump-on-change", "--metrics="+metrics)
	watcher := s.Follow(nil)
	upload := s.beginUpload(t.Context(), t, version(2), 1)
	s.writes.Await(t, 1)

	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	testkit.Equal(t, "Describe's commands", len(testkit.Must(s.Describe(ctx, false)).GetCommands()), 1)
	scrape := testkit.Must(http.NewRequestWithContext(ctx, http.MethodGet, "http://"+metrics+"/metrics", nil))
	_, page := testkit.Fetch(t, http.DefaultClient, scrape)
	testkit.Says(t, page, "refused_inputs")
	dump := testkit.Must(pb.NewParamStoreServiceClient(s).Dump(ctx, new(pb.DumpRequest)))
	testkit.Says(t, servicetest.Lines(dump.GetOutputs()), "Version=1\n", "(id 200): Success")
	testkit.Equal(t, "the history's length", len(testkit.Must(s.History(ctx)).GetEntries()), 1)
	testkit.Says(t, set(ctx, s.Service, make([]byte, 16)), "Crc_Error")
	s.holds(t, version(1))
	testkit.Equal(t, "answers to the upload before it is on disk", len(upload), 0)

	s.results <- nil
	testkit.OK(t, <-upload)
	s.holds(t, version(2))
	watcher.AwaitLine(t, "event Parameter_Table_Fetched ...\nrelease Success ...\n"+
		"event Parameter_Table_Updated ...\npacket ...Version=2\nevent Dumped_Parameters\nrelease Success")
}

func TestUploadsWaitInOrderUpToALimit(t *testing.T) {
	s := serveSlowly(t, "--queue-bytes=36") // Two may wait behind the one that is being saved.
	second := s.beginUpload(t.Context(), t, version(2), 1)
	third := s.beginUpload(t.Context(), t, version(3), 2)
	fourth := s.beginUpload(t.Context(), t, version(4), 3)
	testkit.Equal(t, "one more", status.Code(set(t.Context(), s.Service, version(5))), codes.ResourceExhausted)
	s.holds(t, version(1))

	s.results <- nil
	s.results <- nil
	s.results <- errors.New("no space left")
	testkit.OK(t, errors.Join(<-second, <-third))
	testkit.Says(t, <-fourth, "Parameter_Error", "no space left")
	testkit.Equal(t, "the writes", s.writes.Items(), [][]byte{version(2), version(3), version(4)})
	s.holds(t, version(3))
}

func TestACallerThatGivesUpLeavesTheCoreAndTheFileAlike(t *testing.T) {
	s := serveSlowly(t)
	ctx, giveUp := context.WithCancel(t.Context())
	writing := s.beginUpload(ctx, t, version(2), 1)
	s.writes.Await(t, 1)
	waiting := s.beginUpload(ctx, t, version(3), 2)
	giveUp()
	testkit.Equal(t, "the first's code", status.Code(<-writing), codes.Canceled)
	testkit.Equal(t, "the second's code", status.Code(<-waiting), codes.Canceled)
	s.awaitBacklog(t, 1)

	s.results <- nil
	s.awaitBacklog(t, 0)
	s.holds(t, version(2))
}

func TestATableThatIsNotDurableIsUndone(t *testing.T) {
	s := serveSlowly(t)
	s.results <- atomicfile.ErrNotDurable
	s.results <- nil
	testkit.Says(t, set(t.Context(), s.Service, version(2)), "the old one stays")
	testkit.Equal(t, "the writes", s.writes.Items(), [][]byte{version(2), version(1)})
	s.holds(t, version(1))
}

func TestAClosedStorageSavesNothing(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "table.bin", version(1))
	storage := testkit.Must(openStorage(path, 16, realDisk, slog.New(slog.DiscardHandler)))
	storage.close()
	testkit.Says(t, storage.save(version(2)), "the store is stopping")
	testkit.Equal(t, "the file", testkit.Must(os.ReadFile(path)), version(1))
}

func TestListingTheHistoryReadsEachFileOnceUnlessItChanges(t *testing.T) {
	s := serveSlowly(t)
	for _, n := range []int{2, 3} {
		s.results <- nil
		testkit.OK(t, set(t.Context(), s.Service, version(n)))
	}
	listed := func() (versions []float32) {
		for _, entry := range testkit.Must(s.History(t.Context())).GetEntries() {
			versions = append(versions, entry.GetSummary().GetVersion())
		}
		return versions
	}
	for range 20 {
		testkit.Equal(t, "the versions", listed(), []float32{3, 2, 1})
	}
	testkit.Equal(t, "the reads", s.reads.Load(), 3)

	files := testkit.Must(filepath.Glob(s.path + ".0*"))
	testkit.OK(t, os.Remove(files[0]))
	testkit.OK(t, os.WriteFile(files[1], version(7), 0o644))
	testkit.OK(t, os.Chtimes(files[1], time.Time{}, time.Now().Add(time.Hour))) // File times can be coarse.
	for range 20 {
		testkit.Equal(t, "the versions after a removal and an edit", listed(), []float32{3, 7})
	}
	testkit.Equal(t, "the reads by then", s.reads.Load(), 4)
}
