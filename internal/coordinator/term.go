package coordinator

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
)

// term is one spell of leading. It holds the clocks, which the ledger must not read: when each worker was
// last heard, and when the last command was made. All start afresh with each term.
type term struct {
	*Node
	ctx  context.Context
	end  func()
	roll roll

	clock       sync.Mutex
	lastCommand time.Time
}

// beginTerm catches up with the log and starts to serve workers. It returns nil if the lead is lost first.
func (n *Node) beginTerm(ctx context.Context) *term {
	if await(ctx, n.raft.Barrier(0)) != nil || n.health.Err() != nil {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	t := &term{Node: n, ctx: ctx, roll: roll{workers: map[string]*entry{}}, lastCommand: time.Now()}
	var holders map[string]int
	n.read(func(l *ledger.Ledger) { holders = l.LeasesByWorker() })
	for worker := range holders {
		// Without a port, the workers on record were in a process that has ended.
		if t.roll.expect(worker); n.Listen == (transport.Address{}) {
			t.dismiss(worker)
		}
	}
	var subscriptions []*nats.Subscription
	keep := func(s *nats.Subscription, err error) {
		if subscriptions = append(subscriptions, s); err != nil {
			n.fail(fmt.Errorf("subscribing to NATS: %w", err))
		}
	}
	keep(transport.Sync.Serve(n.conn, t.sync))
	keep(transport.PutChunk.Serve(n.conn, func(chunk []byte) (struct{}, error) { return struct{}{}, t.Put(chunk) }))
	keep(transport.GetChunk.Serve(n.conn, t.Get))
	keep(transport.Heartbeats.Subscribe(n.conn, t.hear))
	keep(transport.Teams.Subscribe(n.conn, t.record))
	_ = n.conn.Flush() // so that the first request finds a responder
	var timers sync.WaitGroup
	timers.Go(t.keepTime)
	t.end = func() {
		for _, s := range subscriptions {
			_ = s.Unsubscribe()
		}
		cancel()
		timers.Wait()
	}
	return t
}

// apply commits a command, with the time that has passed since the last.
func (t *term) apply(c ledger.Command) error {
	t.clock.Lock()
	c.Passed = time.Since(t.lastCommand)
	t.lastCommand = t.lastCommand.Add(c.Passed)
	t.clock.Unlock()

	ended, err := t.commit(t.ctx, c)
	for _, e := range ended {
		t.Log.Info("job ended", "job", e.Job, "state", e.State, "reason", e.Reason)
		transport.Notices.Publish(t.conn, protocol.Notice{Ended: e.Job})
	}
	threads, wanted := t.roll.threads(), false
	t.read(func(l *ledger.Ledger) {
		// A new plan also gives the idle something to do: looking for teams.
		wanted = (l.HasOpenWork() || c.Sync != nil && c.Sync.Book != nil) && threads > l.Leases()
	})
	if wanted {
		transport.Notices.Publish(t.conn, protocol.Notice{Work: true})
	}
	return err
}

func (t *term) sinceLastCommand() time.Duration {
	t.clock.Lock()
	defer t.clock.Unlock()
	return time.Since(t.lastCommand)
}

// keepTime turns what the clocks say into commands: leases expire, and jobs run out of time.
func (t *term) keepTime() {
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-t.ctx.Done():
			return
		case <-ticker.C:
		}
		for _, worker := range t.roll.silentFor(t.LeaseTimeout) {
			t.Log.Warn("worker is silent", "worker", worker)
			t.dismiss(worker)
		}
		passed, due := t.sinceLastCommand(), false
		t.read(func(l *ledger.Ledger) {
			for job := range l.Active {
				due = due || len(job.Holds) > 0 && (job.OutOfTime(passed) || passed > time.Second)
			}
		})
		if due {
			_ = t.apply(ledger.Command{}) // if it fails, it is due again
		}
	}
}

func (t *term) hear(beat protocol.Heartbeat) {
	if beat.Gone {
		t.Log.Info("worker left", "worker", beat.Worker)
		t.dismiss(beat.Worker)
	} else if t.roll.hear(beat) {
		t.Log.Info("worker joined", "worker", beat.Worker, "threads", beat.Threads)
	}
}

// dismiss releases a worker's leases. If that fails the worker stays on the roll, and so is dismissed again.
func (t *term) dismiss(worker string) {
	t.roll.strike(worker)
	leases := 0
	t.read(func(l *ledger.Ledger) { leases = l.LeasesByWorker()[worker] })
	if leases == 0 {
		return
	}
	if t.apply(ledger.Command{Release: worker}) != nil {
		t.roll.expect(worker)
	} else {
		t.Log.Info("subtrees released", "worker", worker, "count", leases)
	}
}

// Put stores a chunk in the ledger, unless it is there.
func (t *term) Put(chunk []byte) error {
	if _, err := t.Get(protocol.HashOf(chunk)); err == nil {
		return nil
	}
	return t.apply(ledger.Command{Chunk: chunk})
}

// Get returns a chunk from the ledger.
func (t *term) Get(hash protocol.Hash) (chunk []byte, err error) {
	if t.read(func(l *ledger.Ledger) { chunk = l.Chunk(hash) }); chunk == nil {
		return nil, fmt.Errorf("the coordinator has no chunk %.12s", hash)
	}
	return chunk, nil
}
