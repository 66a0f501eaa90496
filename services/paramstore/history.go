package paramstore

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	historyLength = 32
	// A table of the history is the file FILE.NUMBER.TIME, so that copying the folder loses nothing.
	historyTime = "20060102T150405Z"
)

// entry is one table of the history.
type entry struct {
	number uint64
	time   time.Time
	path   string
	table  []byte // only if there is no path

	cached atomic.Pointer[cachedDigest]
}

// cachedDigest is a table's digest, with how its file stood just before it was read.
type cachedDigest struct {
	digest digest
	file   fs.FileInfo // nil for a table in memory
}

func (e *entry) read(from disk) ([]byte, error) {
	if e.path == "" {
		return e.table, nil
	}
	return from.read(e.path, paramtable.MaxBytes)
}

// digest reads the table only the first time, and again if somebody has changed its file.
func (e *entry) digest(from disk) (digest, error) {
	var file fs.FileInfo
	if e.path != "" {
		var err error
		if file, err = os.Stat(e.path); err != nil {
			return digest{}, err
		}
	}
	if cached := e.cached.Load(); cached != nil && (file == nil || unchanged(cached.file, file)) {
		return cached.digest, nil
	}
	table, err := e.read(from)
	if err != nil {
		return digest{}, err
	}
	fresh := &cachedDigest{digest: digestOf(table), file: file}
	e.cached.Store(fresh)
	return fresh.digest, nil
}

func unchanged(before, now fs.FileInfo) bool {
	return os.SameFile(before, now) &&
		before.ModTime().Equal(now.ModTime()) &&
		before.Size() == now.Size() &&
		before.Mode() == now.Mode()
}

// scanFolder returns the history that is on disk, and removes the unfinished files of an upload that was killed.
func (s *storage) scanFolder() []*entry {
	folder, tableName := filepath.Dir(s.path), filepath.Base(s.path)
	entryName := regexp.MustCompile(`^` + regexp.QuoteMeta(tableName) + `\.(\d{1,18})\.(\d{8}T\d{6}Z)$`)
	var history []*entry
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		path := filepath.Join(folder, file.Name())
		if match := entryName.FindStringSubmatch(file.Name()); match != nil {
			number, _ := strconv.ParseUint(match[1], 10, 64)
			at, _ := time.Parse(historyTime, match[2])
			history = append(history, &entry{number: number, time: at, path: path})
			continue
		}
		final, unfinished := atomicfile.Leftover(file.Name())
		ours := final == tableName || entryName.MatchString(final)
		if unfinished && ours && s.fileLock != nil {
			_ = os.Remove(path)
		}
	}
	slices.SortFunc(history, func(a, b *entry) int { return cmp.Compare(a.number, b.number) })
	return history
}

// missingFromHistory reports whether a sound table is not the newest entry, as after a kill between the two writes.
func (s *storage) missingFromHistory(state *snapshot) bool {
	if !state.stored || !state.digest.summary.GetCrcValid() {
		return false
	}
	if len(state.history) == 0 {
		return true
	}
	newest, err := state.history[len(state.history)-1].digest(s.disk)
	return err != nil || newest.hash != state.digest.hash
}

// remember returns a history with one more table, which is already stored. Failing to add it does not fail its upload.
func (s *storage) remember(history []*entry, table []byte) []*entry {
	added := &entry{number: 1, time: time.Now().UTC().Truncate(time.Second)}
	if len(history) > 0 {
		added.number = history[len(history)-1].number + 1
	}
	if s.path == "" {
		added.table = table
	} else {
		added.path = fmt.Sprintf("%s.%06d.%s", s.path, added.number, added.time.Format(historyTime))
		if err := s.disk.write(added.path, table); err != nil {
			s.log.Error("the table is stored, but could not be added to the history", "cause", err)
			return history
		}
	}
	excess := max(len(history)+1-historyLength, 0)
	for _, old := range history[:excess] {
		if old.path != "" {
			_ = os.Remove(old.path)
		}
	}
	return append(slices.Clone(history[excess:]), added) // Readers may still hold the old slice.
}

// list gives the history from the newest. Only the newest entry that equals the table is marked as current.
func (s *storage) list() *pb.ListHistoryResponse {
	state := s.state.Load()
	response := &pb.ListHistoryResponse{Current: state.digest.summary}
	foundCurrent := false
	for _, e := range slices.Backward(state.history) {
		digest, err := e.digest(s.disk)
		if err != nil {
			continue // Somebody has removed it.
		}
		current := !foundCurrent && digest.hash == state.digest.hash
		foundCurrent = foundCurrent || current
		response.Entries = append(response.Entries, &pb.HistoryEntry{
			Number:  e.number,
			Time:    timestamppb.New(e.time),
			Summary: digest.summary,
			Current: current,
		})
	}
	return response
}

func (s *storage) recall(number uint64) ([]byte, error) {
	for _, e := range s.state.Load().history {
		if e.number == number {
			return e.read(s.disk)
		}
	}
	return nil, fmt.Errorf("the history has no table %d: `umbilical table history` lists those that it has", number)
}
