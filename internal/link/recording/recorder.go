package recording

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
)

const (
	// DefaultFileBytes is the size at which a recorder begins a new file.
	DefaultFileBytes = 256 << 20
	// BufferBytes is how much may wait for a slow disk.
	BufferBytes = 8 << 20

	retryPause = time.Second
)

var errSlowDisk = errors.New("the disk is slower than the link")

// Recorder keeps a link's raw bytes in files named for when they began. It never
// overwrites a file and never makes the link wait: what it cannot write, it counts.
type Recorder struct {
	folder, name string
	fileBytes    int
	failed       func(error)
	work         chan struct{}

	mu      sync.Mutex
	pieces  []piece
	waiting bounded.Budget // the bytes of pieces, and of those that are being written
	filled  int            // how long the newest file will be once pieces are written
	lost    uint64
	failure error

	// Only Run uses these.
	file    *os.File
	number  int
	retryAt time.Time
}

type piece struct {
	data    []byte
	newFile bool
}

// NewRecorder makes the folder. failed is told whenever bytes are lost.
func NewRecorder(folder, name string, fileBytes int, failed func(error)) (*Recorder, error) {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, fmt.Errorf("%w: give --record a folder that this user may write to", err)
	}
	return &Recorder{folder: folder, name: name, fileBytes: fileBytes, failed: failed, work: make(chan struct{}, 1),
		waiting: bounded.Budget{Limit: BufferBytes}}, nil
}

// Add queues bytes, of which the last `unfinished` begin a frame. A file that has
// reached its size ends before those, so that each file reads whole by itself.
func (r *Recorder) Add(b []byte, unfinished int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.waiting.Fits(len(b)) {
		r.lose(len(b), errSlowDisk)
		return
	}
	if cut := len(b) - unfinished; cut >= 0 && r.filled+cut >= r.fileBytes {
		r.queue(b[:cut])
		r.pieces = append(r.pieces, piece{newFile: true})
		r.filled = 0
		b = b[cut:]
	}
	r.queue(b)
	select {
	case r.work <- struct{}{}:
	default:
	}
}

func (r *Recorder) queue(b []byte) {
	if len(r.pieces) == 0 {
		r.pieces = append(r.pieces, piece{})
	}
	last := &r.pieces[len(r.pieces)-1]
	last.data = append(last.data, b...)
	r.waiting.Spend(len(b))
	r.filled += len(b)
}

func (r *Recorder) lose(n int, cause error) {
	r.lost += uint64(n)
	r.failure = fmt.Errorf("%w: free some space, or give --record another folder", cause)
	r.failed(r.failure)
}

// Status returns how many bytes were lost, and why if that is still so.
func (r *Recorder) Status() (lost uint64, failure error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.lost, r.failure
}

// Idle reports whether nothing waits for the disk.
func (r *Recorder) Idle() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.waiting.Used() == 0
}

// Run writes until ctx ends, and then what is left.
func (r *Recorder) Run(ctx context.Context) {
	defer r.closeFile()
	for last := false; !last; {
		select {
		case <-r.work:
		case <-ctx.Done():
			last = true
		}
		r.mu.Lock()
		pieces := r.pieces
		r.pieces = nil
		r.mu.Unlock()
		for _, p := range pieces {
			if p.newFile {
				r.closeFile()
			}
			if len(p.data) > 0 {
				n, err := r.write(p.data)
				r.wrote(len(p.data), n, err)
			}
		}
	}
}

func (r *Recorder) wrote(size, n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting.Refund(size)
	switch {
	case err != nil:
		r.lose(size-n, err)
	case n < size:
		r.lost += uint64(size - n)
	default:
		r.failure = nil
	}
}

// write writes nothing for a while after a failure, and then begins a new file, so that no file has a hole.
func (r *Recorder) write(b []byte) (n int, err error) {
	if time.Now().Before(r.retryAt) {
		return 0, nil
	}
	for r.file == nil && (err == nil || errors.Is(err, fs.ErrExist)) {
		r.number++
		name := fmt.Sprintf("%s-%s-%06d.bin", r.name, time.Now().UTC().Format("20060102T150405.000Z"), r.number)
		r.file, err = os.OpenFile(filepath.Join(r.folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	}
	if err == nil {
		n, err = r.file.Write(b)
	}
	if err != nil {
		r.retryAt = time.Now().Add(retryPause)
		r.closeFile()
	}
	return n, err
}

func (r *Recorder) closeFile() {
	if r.file == nil {
		return
	}
	if info, err := r.file.Stat(); err == nil && info.Size() == 0 {
		_ = os.Remove(r.file.Name())
	}
	if err := r.file.Close(); err != nil {
		r.wrote(0, 0, err)
	}
	r.file = nil
}
