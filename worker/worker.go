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

type worker struct {
	id      string
	conn    *transport.Conn
	log     *slog.Logger
	threads []*thread
	jobs    jobs
	pieces  pieceProver
	first   atomic.Pointer[workItem] // of the first thread

	nodes, closed, teamsFound, teamsReceived atomic.Int64

	beatEvery atomic.Int64 // a time.Duration, as the leader asks

	working atomic.Int64 // threads, now
	busy    atomic.Int64 // their recent share, in thousandths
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
	w := &worker{id: id, conn: conn, log: log, jobs: jobs{worker: id, memory: config.Memory}}
	stopProbes, err := w.serveHealth(config.HealthListen)
	if err != nil {
		return err
	}
	defer stopProbes()
	for k := range threads {
		w.threads = append(w.threads, newThread(w, k))
	}
	defer w.pieces.wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	w.pieces.ctx, w.pieces.expiries = ctx, map[protocol.Hash]*time.Timer{}
	teams, err := transport.Teams.Subscribe(conn, w.receive)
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
			w.busy.Store((3*w.busy.Load() + 1003*w.working.Load()/int64(len(w.threads))) / 4) // 1003 rounds to 1000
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

func (w *worker) receive(news protocol.TeamNews) {
	if j := w.jobs.find(news.Job); j != nil {
		if presolved := j.cache.Loaded(); presolved != nil && presolved.Offer(news.Team) {
			w.teamsReceived.Add(1)
		}
	}
}

func (w *worker) notice(n protocol.Notice) {
	w.jobs.end(n.Ended)
	for _, t := range w.threads {
		if n.Prepared {
			t.workOpen.raise()
		}
	}
}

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
