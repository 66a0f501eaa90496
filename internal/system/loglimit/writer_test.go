package loglimit

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"time"
)

func TestAWriterNeverWaitsAndSaysWhatItDropped(t *testing.T) {
	unread, out := io.Pipe()
	w := NewWriter(out)
	line := strings.Repeat("x", 1023) + "\n"
	_, _ = w.Write([]byte("\n\n"))
	_, _ = unread.Read(make([]byte, 1)) // The writer is now stuck in its first write.
	for range 1030 {
		_, _ = io.WriteString(w, line)
	}
	w.Flush(time.Millisecond)

	go func() {
		w.Flush(time.Minute)
		_ = out.Close()
	}()
	var lines []string
	for scanner := bufio.NewScanner(unread); scanner.Scan(); {
		lines = append(lines, scanner.Text())
	}
	if last := lines[len(lines)-1]; len(lines) != 1+1024+1 || !strings.HasSuffix(last, `lines were dropped" lines=6`) {
		t.Errorf("%d lines came, and the last is %.200q", len(lines), last)
	}
}
