//go:build unix

package e2e

import (
	"encoding/binary"
	"io"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	sendDeadline = time.Second
	// lateAfter allows for a busy machine, and is still well short of pauseLength.
	lateAfter   = sendDeadline + 1500*time.Millisecond
	pauseLength = 4 * time.Second
)

// trial is what is known of one command, which has its number as its argument.
type trial struct {
	asked  time.Time
	result pb.SendResult
	ran    []time.Time
}

// ledger keeps both ends' accounts of a stream of commands.
type ledger struct {
	mu      sync.Mutex
	trials  []*trial
	written atomic.Int64
}

// sendOne sends the next command as the verb does, unless the commander does not answer.
func (l *ledger) sendOne(t *testing.T, commander *node, description **pb.DescribeResponse) {
	if *description == nil {
		*description, _ = commander.Describe(t.Context(), true)
		return
	}
	l.mu.Lock()
	number, own := len(l.trials), &trial{asked: time.Now()}
	l.trials = append(l.trials, own)
	l.mu.Unlock()

	request := &pb.CommandRequest{Name: "Set_Wheel_Speed", Arguments: map[string]string{"speed": strconv.Itoa(number)}}
	result := commander.Client.Send(t.Context(), *description, request).GetResult()
	l.mu.Lock()
	defer l.mu.Unlock()
	own.result = result
	if result == pb.SendResult_SEND_RESULT_WRITTEN {
		l.written.Add(1)
	} else {
		*description = nil // It may have restarted.
	}
}

// playBoard notes each command that comes on a connection, until that ends.
func (l *ledger) playBoard(conn io.Reader) {
	port.ReadPackets(conn, framing.Adamant(packed.DefaultDataSize), func(packet []byte) {
		l.mu.Lock()
		defer l.mu.Unlock()
		own := l.trials[binary.BigEndian.Uint16(packet[len(packet)-2:])]
		own.ran = append(own.ran, time.Now())
	})
}

func (l *ledger) check(t *testing.T) {
	results := map[pb.SendResult]int{}
	for number, own := range l.trials {
		results[own.result]++
		switch {
		case len(own.ran) > 1:
			t.Errorf("command %d ran %d times", number, len(own.ran))
		case len(own.ran) == 0 && own.result == pb.SendResult_SEND_RESULT_WRITTEN:
			t.Errorf("command %d was reported as written, and did not run", number)
		case len(own.ran) == 0:
		case own.result == pb.SendResult_SEND_RESULT_NOT_SENT:
			t.Errorf("command %d was reported as not sent, and ran", number)
		case own.ran[0].Sub(own.asked) > lateAfter:
			t.Errorf("command %d ran after %v", number, own.ran[0].Sub(own.asked))
		}
	}
	if len(results) < 2 {
		t.Errorf("the faults touched no command: %v", results)
	}
	t.Log(results)
}

func TestEachResultOfASendIsTrueUnderKillsAndPauses(t *testing.T) {
	onBothStages(t, func(t *testing.T, b *bench) {
		bridge := b.bridge("board")
		commander := b.service("commander", "commander",
			"--definitions="+b.readable(filepath.Join(root, "examples/bench/board.commands.yaml")),
			"--deadline="+sendDeadline.String(),
			"--connect=space_packet=@board")
		up(bridge, commander)

		var accounts ledger
		var senders, boards sync.WaitGroup
		var stopping atomic.Bool
		plugIn := func() {
			conn := testkit.Dial(t, loopback(bridge.raw))
			boards.Go(func() { accounts.playBoard(conn) })
		}
		awaitProgress := func() {
			before := accounts.written.Load()
			testkit.Eventually(t, "commands to be written", func() bool { return accounts.written.Load() > before+10 })
		}
		plugIn()
		for range 3 {
			senders.Go(func() {
				var description *pb.DescribeResponse
				for pace := time.Tick(40 * time.Millisecond); !stopping.Load() && t.Context().Err() == nil; <-pace {
					accounts.sendOne(t, commander, &description)
				}
			})
		}
		for _, victim := range []*node{commander, bridge} {
			awaitProgress()
			victim.pause(true)
			time.Sleep(pauseLength) // This is the fault, and waits for nothing.
			victim.pause(false)
			awaitProgress()
			victim.crash()
			if victim == bridge {
				plugIn()
			}
		}
		awaitProgress()
		stopping.Store(true)
		senders.Wait()
		bridge.stop(syscall.SIGTERM)
		boards.Wait()
		accounts.check(t)
	})
}
