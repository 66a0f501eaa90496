package paramstore

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	historyLength = 32
	// A table of the history is the file FILE.NUMBER.TIME, so that copying the folder loses nothing.
	historyTime = "20060102T150405Z"
)

var summarize = paramtable.Summarize

// entry is one table of the history.
type entry struct {
	number uint64
	time   time.Time
	path   string
	table  []byte // only if there is no path
}

func (e entry) read() ([]byte, error) {
	if e.path == "" {
		return e.table, nil
	}
	return textfile.ReadBytes(e.path, paramtable.MaxBytes)
}

// readHistory lists the files, and mends what a kill during an upload left undone.
func (s *storage) readHistory() {
	folder, name := filepath.Dir(s.path), filepath.Base(s.path)
	pattern := regexp.MustCompile(`^` + regexp.QuoteMeta(name) + `\.(\d{1,18})\.(\d{8}T\d{6}Z)$`)
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		path := filepath.Join(folder, file.Name())
		if m := pattern.FindStringSubmatch(file.Name()); m != nil {
			number, _ := strconv.ParseUint(m[1], 10, 64)
			at, _ := time.Parse(historyTime, m[2])
			s.history = append(s.history, entry{number: number, time: at, path: path})
		} else if final, is := atomicfile.Leftover(file.Name()); is && s.lock != nil && (final == name || pattern.MatchString(final)) {
			_ = os.Remove(path)
		}
	}
	slices.SortFunc(s.history, func(a, b entry) int { return cmp.Compare(a.number, b.number) })
	if n := len(s.history); s.lock != nil && s.stored && summarize(s.table).GetCrcValid() && (n == 0 || !s.isCurrent(s.history[n-1])) {
		s.remember(s.table)
	}
}

// remember adds a table that is already stored. Failing to is no reason to fail its upload.
func (s *storage) remember(table []byte) {
	e := entry{number: 1, time: time.Now().UTC().Truncate(time.Second), table: table}
	if n := len(s.history); n > 0 {
		e.number = s.history[n-1].number + 1
	}
	if s.path != "" {
		e.path, e.table = fmt.Sprintf("%s.%06d.%s", s.path, e.number, e.time.Format(historyTime)), nil
		if err := atomicfile.Write(e.path, table); err != nil {
			s.log.Error("the table is stored, but could not be added to the history", "cause", err)
			return
		}
	}
	for s.history = append(s.history, e); len(s.history) > historyLength; s.history = slices.Delete(s.history, 0, 1) {
		if oldest := s.history[0]; oldest.path != "" {
			_ = os.Remove(oldest.path)
		}
	}
}

func (s *storage) list() *pb.ListHistoryResponse {
	s.mu.Lock()
	defer s.mu.Unlock()
	response, found := &pb.ListHistoryResponse{Current: summarize(s.table)}, false
	for _, e := range slices.Backward(s.history) {
		table, err := e.read()
		if err != nil {
			continue // Somebody has removed it.
		}
		listed := &pb.HistoryEntry{Number: e.number, Time: timestamppb.New(e.time), Summary: summarize(table), Current: !found && slices.Equal(table, s.table)}
		found = found || listed.GetCurrent()
		response.Entries = append(response.Entries, listed)
	}
	return response
}

func (s *storage) recall(number uint64) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.history, func(e entry) bool { return e.number == number }); i >= 0 {
		return s.history[i].read()
	}
	return nil, fmt.Errorf("the history has no table %d: `umbilical table history` lists those that it has", number)
}
