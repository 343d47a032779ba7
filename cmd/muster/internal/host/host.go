// Package host talks to the Python package, when that runs a command. The two are released together, so nothing here is promised.
//
// Standard error carries events, each a line of JSON with one field. Standard input carries orders, each a byte, and ends
// when Python does.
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

// The orders.
const (
	proceed   = 'p' // the instance was understood as Python meant it
	interrupt = 'i' // as Ctrl-C, which Windows cannot send to one process
)

// Host stands in for a command's standard error.
type Host struct {
	ctx      context.Context
	approval chan struct{}

	mu     sync.Mutex
	events *json.Encoder
	due    time.Duration // of the next progress
}

// Attach returns a host, and a context that ends on its interrupt. It calls orphaned if Python dies.
func Attach(ctx context.Context, orders io.Reader, events io.Writer, orphaned func()) (context.Context, *Host) {
	ctx, cancel := context.WithCancel(ctx)
	h := &Host{ctx: ctx, approval: make(chan struct{}), events: json.NewEncoder(events)}
	approve := sync.OnceFunc(func() { close(h.approval) })
	go func() {
		defer cancel()
		for r := bufio.NewReader(orders); ; {
			switch order, err := r.ReadByte(); {
			case err != nil:
				orphaned()
				return
			case order == proceed:
				approve()
			case order == interrupt:
				cancel()
			}
		}
	}()
	// A fork of Python holds the orders open after Python has died.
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
	_ = h.events.Encode(map[string]any{kind: value}) // nobody is left to hear of a failure
}

// Write tells what would have been printed.
func (h *Host) Write(p []byte) (int, error) {
	h.tell("note", string(p))
	return len(p), nil
}

// Understood tells how the instance was read, and waits until Python agrees. If not, Python ends the process.
func (h *Host) Understood(layout format.Layout) {
	h.tell("layout", layout)
	select {
	case <-h.approval:
	case <-h.ctx.Done():
	}
}

// Progress tells of the search, at most ten times a second. Its calls must not overlap.
func (h *Host) Progress(p bnb.Progress) {
	if p.Elapsed >= h.due {
		h.due = p.Elapsed + 100*time.Millisecond
		h.tell("progress", map[string]any{
			"objective": p.Objective, "lower_bound": p.LowerBound, "explored": p.Explored, "nodes": p.Nodes, "seconds": p.Elapsed.Seconds(),
		})
	}
}

// Reported tells what a result does not say.
func (h *Host) Reported(r *report.Report) { h.tell("details", r.Details()) }

// Failed tells whether an error is the cluster's, and not the input's.
func (h *Host) Failed(err error) {
	if refusal, refused := errors.AsType[*api.Error](err); errors.Is(err, api.ErrUnreachable) {
		h.tell("fault", "unreachable")
	} else if refused && !refusal.AboutContent() {
		h.tell("fault", "cluster")
	}
}
