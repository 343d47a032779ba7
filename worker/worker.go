// Package worker takes leases from a coordinator, searches them, reports, and hands back what is left.
// A worker stores nothing, so it may join or die at any time.
package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// grace is how long a worker that was told to stop tries to hand back its work.
const grace = 3 * time.Second

// worker is one process of the cluster. It runs the threads, sends the heartbeats, and passes on what the leader and other
// workers broadcast.
type worker struct {
	*shared
	threads []*thread
	pieces  pieceProver
	busy    atomic.Int64 // the share of the threads that has been at work lately, in thousandths
}

// shared is what the threads of a worker have in common.
type shared struct {
	id          string
	conn        *transport.Conn
	log         *slog.Logger
	threadCount int
	jobs        jobs
	first       atomic.Pointer[workItem] // the first thread's work item, which the others help with in a pooled cluster

	nodes, closed, teamsFound, teamsReceived atomic.Int64 // for the heartbeats

	beatEvery atomic.Int64 // the time.Duration between heartbeats that the leader asks for
	working   atomic.Int64 // how many threads are at work now
}

// Run works until ctx ends, and then hands back what is left of its subtrees. While no coordinator answers, it keeps
// trying.
func Run(ctx context.Context, config Config) error {
	if config.Threads < 0 {
		return fmt.Errorf("%d threads: use 0 or more", config.Threads)
	}
	threads, log := cmp.Or(config.Threads, runtime.GOMAXPROCS(0)), cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	conn, err := config.connect(log)
	if err != nil {
		return err
	}
	defer conn.Close()
	host, _ := os.Hostname()
	id := host + "-" + strings.ToLower(rand.Text()[:8])
	w := &worker{shared: &shared{id: id, conn: conn, log: log, threadCount: threads, jobs: jobs{worker: id, memory: config.Memory}}}
	stopProbes, err := w.serveHealth(config.HealthListen)
	if err != nil {
		return err
	}
	defer stopProbes()
	for k := range threads {
		w.threads = append(w.threads, newThread(w.shared, k))
	}
	defer w.pieces.wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	w.pieces.ctx, w.pieces.expiries = ctx, map[protocol.Hash]*time.Timer{}
	teams, err := recordedTeams.Subscribe(conn, w.receive)
	if err != nil {
		return err
	}
	defer teams.Unsubscribe() //nolint:errcheck // fails only if the connection is gone
	notices, err := transport.Notices.Subscribe(conn, w.notice)
	if err != nil {
		return err
	}
	defer notices.Unsubscribe() //nolint:errcheck // as above
	calls, err := transport.CallsTo(w.id).Subscribe(conn, w.called)
	if err != nil {
		return err
	}
	defer calls.Unsubscribe() //nolint:errcheck // as above
	log.Info("worker started", "id", w.id, "threads", threads, "memory_mb", config.Memory>>20)

	lingering, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	context.AfterFunc(ctx, func() { time.AfterFunc(grace, giveUp) })

	w.beat(false)
	errs := make([]error, threads)
	var running sync.WaitGroup
	for k, t := range w.threads {
		running.Go(func() {
			if errs[k] = t.run(ctx, lingering); errs[k] != nil {
				stop()
			}
		})
	}
	w.beatUntil(ctx)
	running.Wait()
	if w.beat(true); conn.IsConnected() {
		_ = conn.FlushTimeout(time.Second)
	}
	return cmp.Or(errs...)
}

func (w *worker) beatUntil(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(max(time.Duration(w.beatEvery.Load()), protocol.ShortestBeat)):
			w.busy.Store((3*w.busy.Load() + 1003*w.working.Load()/int64(len(w.threads))) / 4) // a moving average; with 1000 for 1003, rounding down would keep it below 1000
			w.beat(false)
		}
	}
}

func (w *worker) beat(last bool) {
	transport.Heartbeats.Publish(w.conn, protocol.Heartbeat{
		Worker: w.id, Threads: len(w.threads), Busy: float64(w.busy.Load()) / 1000, Nodes: w.nodes.Load(), Closed: w.closed.Load(),
		TeamsFound: w.teamsFound.Load(), TeamsReceived: w.teamsReceived.Load(), Gone: last,
	})
}

// notice stops the work on a job that has ended, or wakes the idle threads if a job has been presolved.
func (w *worker) notice(n protocol.Notice) {
	w.jobs.end(n.Ended)
	for _, t := range w.threads {
		if n.Prepared {
			t.workOpen.raise()
		}
	}
}

// called passes a call from the leader to the thread that it names, or to the prover of pieces.
func (w *worker) called(c protocol.Call) {
	if c.Prove != nil {
		w.provePiece(*c.Prove)
	}
	for _, t := range w.threads {
		if c.Holder == t.holder && c.Split {
			t.splitWanted.raise()
		} else if c.Holder == t.holder {
			t.workOpen.raise()
		}
	}
}

// signal is a flag that can be waited for. Receiving lowers it.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func (s signal) lower() (wasRaised bool) {
	select {
	case <-s:
		return true
	default:
		return false
	}
}
