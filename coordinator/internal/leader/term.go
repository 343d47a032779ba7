package coordinator

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
)

// term is one spell of leading. It holds the clocks, which the ledger must not read: when each worker was
// last heard, and when the last command was made. All start afresh with each term.
type term struct {
	*Node
	ctx         context.Context
	end         func()
	roll        roll
	demand      damper
	unreachable sync.Map // the IDs of peers that do not answer

	clock       sync.Mutex
	lastCommand time.Time
}

// beginTerm catches up with the log and starts to serve workers. It returns nil if the lead is lost first.
func (n *Node) beginTerm(ctx context.Context) *term {
	if await(ctx, n.raft.Load().Barrier(0)) != nil || n.health.Err() != nil {
		return nil
	}
	n.Log.Info("leading")
	ctx, cancel := context.WithCancel(ctx)
	t := &term{Node: n, ctx: ctx, roll: roll{workers: map[string]*entry{}}, lastCommand: time.Now()}
	var holders map[string]int
	n.read(func(l *ledger.Ledger) { holders = l.LeasesByWorker() })
	for worker := range holders {
		// Without a port, the workers on record were in a process that has ended.
		if t.roll.expect(worker); !n.hasPorts() {
			t.dismiss(ledger.Release{Worker: worker})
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
	observer := raft.NewObserver(nil, false, t.observe)
	n.raft.Load().RegisterObserver(observer)
	var timers sync.WaitGroup
	timers.Go(t.keepTime)
	t.end = func() {
		n.raft.Load().DeregisterObserver(observer)
		for _, s := range subscriptions {
			_ = s.Unsubscribe()
		}
		cancel()
		timers.Wait()
	}
	return t
}

// observe notes which peers answer. It is a filter that lets nothing through.
func (t *term) observe(o *raft.Observation) bool {
	switch news := o.Data.(type) {
	case raft.FailedHeartbeatObservation:
		if _, known := t.unreachable.Swap(news.PeerID, true); !known {
			t.Log.Warn("a coordinator does not answer; if it is running, compare its credentials", "peer", news.PeerID)
		}
	case raft.ResumedHeartbeatObservation:
		t.unreachable.Delete(news.PeerID)
		t.Log.Info("a coordinator answers again", "peer", news.PeerID)
	}
	return false
}

func (t *term) reaches(peer transport.Address) bool {
	_, lost := t.unreachable.Load(member(peer).ID)
	return !lost
}

// apply commits a command, with the time that has passed since the last, and tells workers what came of it.
func (t *term) apply(c ledger.Command) error {
	t.clock.Lock()
	now := time.Now()
	c.Now, c.Passed, t.lastCommand = now.UTC().Truncate(time.Millisecond), now.Sub(t.lastCommand), now
	t.clock.Unlock()

	stopped, err := t.commit(t.ctx, c)
	for _, s := range stopped {
		t.Log.Info("job "+s.What, "job", s.Job)
		transport.Notices.Publish(t.conn, protocol.Notice{Ended: s.Job})
	}
	if c.Sync == nil { // a sync does so once it knows its grant
		t.dispatch()
	}
	return err
}

func (t *term) sinceLastCommand() time.Duration {
	t.clock.Lock()
	defer t.clock.Unlock()
	return time.Since(t.lastCommand)
}

func (t *term) hear(beat protocol.Heartbeat) {
	if beat.Gone {
		t.Log.Info("worker left", "worker", beat.Worker)
		t.dismiss(ledger.Release{Worker: beat.Worker})
	} else if t.roll.hear(beat) {
		t.Log.Info("worker joined", "worker", beat.Worker, "threads", beat.Threads)
	}
}

// dismiss releases a worker's leases. If that fails the worker stays on the roll, and so is dismissed again.
func (t *term) dismiss(release ledger.Release) {
	t.roll.strike(release.Worker)
	leases := 0
	t.read(func(l *ledger.Ledger) { leases = l.LeasesByWorker()[release.Worker] })
	switch {
	case leases == 0:
	case t.apply(ledger.Command{Release: &release}) != nil:
		t.roll.expect(release.Worker)
	case release.Lost:
		t.Log.Warn("leases expired; their subtrees go to others", "worker", release.Worker, "count", leases)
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
