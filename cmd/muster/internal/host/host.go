// Package host talks to the Python package, which runs muster as a child process. The two are released together, so this
// protocol may change in any release.
//
// Standard error carries events to Python, each a line of JSON with one field. Standard input carries commands from Python,
// each a byte, and is closed when Python exits.
package host

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/report"
)

// The commands that Python sends.
const (
	proceed   = 'p' // the instance was understood as Python meant it
	interrupt = 'i' // as Ctrl-C, which Windows cannot send to one process
)

// Host is the connection to Python. It replaces a command's standard error, and turns what is written there into events.
type Host struct {
	ctx      context.Context
	approval chan struct{}

	mu     sync.Mutex
	events *json.Encoder
	due    time.Duration // the elapsed time from which the next progress event may be sent
}

// Attach returns a host, and a context that ends when Python sends an interrupt. It calls orphaned if Python dies.
func Attach(ctx context.Context, commands io.Reader, events io.Writer, orphaned func()) (context.Context, *Host) {
	ctx, cancel := context.WithCancel(ctx)
	h := &Host{ctx: ctx, approval: make(chan struct{}), events: json.NewEncoder(events)}
	approve := sync.OnceFunc(func() { close(h.approval) })
	go func() {
		defer cancel()
		for r := bufio.NewReader(commands); ; {
			switch command, err := r.ReadByte(); {
			case err != nil:
				orphaned()
				return
			case command == proceed:
				approve()
			case command == interrupt:
				cancel()
			}
		}
	}()
	// If Python has forked, the fork keeps standard input open after Python has died. So the parent's ID is watched too.
	go func(parent int) {
		for os.Getppid() == parent {
			time.Sleep(200 * time.Millisecond)
		}
		orphaned()
	}(os.Getppid())
	return ctx, h
}

func (h *Host) tell(kind string, value any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	_ = h.events.Encode(map[string]any{kind: value}) // fails only if Python is gone, and then there is nobody to tell
}

// Write sends text that was meant for standard error, as the event "note".
func (h *Host) Write(p []byte) (int, error) {
	h.tell("note", string(p))
	return len(p), nil
}

// Understood sends how the instance was read, and waits until Python confirms it. If Python disagrees, it ends this process.
func (h *Host) Understood(layout format.Layout) {
	h.tell("layout", layout)
	select {
	case <-h.approval:
	case <-h.ctx.Done():
	}
}

// Progress sends the search's progress, at most ten times a second. Its calls must not overlap.
func (h *Host) Progress(p bnb.Progress) {
	if p.Elapsed >= h.due {
		h.due = p.Elapsed + 100*time.Millisecond
		h.tell("progress", map[string]any{
			"objective": p.Objective, "lower_bound": p.LowerBound, "explored": p.Explored, "nodes": p.Nodes, "seconds": p.Elapsed.Seconds(),
			"activity": p.Activity, "gap_per_minute": p.GapPerMinute,
		})
	}
}

// Reported sends the details of a report that its result's JSON lacks.
func (h *Host) Reported(r *report.Report) { h.tell("details", r.Details()) }

// Failed sends the event "fault" if an error is the cluster's. For an error in the input it sends nothing.
func (h *Host) Failed(err error) {
	if refusal, refused := errors.AsType[*api.Error](err); errors.Is(err, api.ErrUnreachable) {
		h.tell("fault", "unreachable")
	} else if refused && !refusal.AboutContent() {
		h.tell("fault", "cluster")
	}
}
