package leader

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// Term is a coordinator's time as the leader, from an election until it loses the lead. It holds the clocks, which the ledger
// must not read: when each worker was last heard, and when the last command was made. All its state starts afresh with each
// term.
type Term struct {
	*resources
	number      uint64 // Raft's number for the term
	ctx         context.Context
	end         func()
	workers     workerRegistry
	gains       unrecordedGains
	demand      damper
	pieces      pieceRelay
	certifying  certifying
	notices     sync.Map // by noticeKey, for each notice under way: why its last try failed, or ""
	unreachable sync.Map // the peers that do not answer

	// asked is held from before a client's command until the job's status has been read, so that the answer shows what this
	// command did, and not another client's.
	asked sync.Mutex
	// commands is read-locked by every command under way. Whoever write-locks it sees a ledger that does not change.
	commands sync.RWMutex

	clock       sync.Mutex
	lastCommand time.Time
	unattended  []string // jobs whose holders are all silent
}

// beginTerm catches up with the log and starts to serve workers. It returns nil if the lead is lost first.
func (sv *Service) beginTerm(ctx context.Context) *Term {
	before, _ := sv.State()
	if sv.CatchUp(ctx) != nil {
		return nil
	}
	sv.Log.Info("leading")
	ctx, cancel := context.WithCancel(ctx)
	t := &Term{resources: sv.resources, number: before.Term, ctx: ctx, workers: workerRegistry{byID: map[string]*registeredWorker{}}, lastCommand: time.Now()}
	t.pieces.byPiece, t.pieces.declined = map[string]*relayedPiece{}, map[[2]string]string{}
	t.gains.some = make(chan struct{}, 1)
	if len(sv.Others()) == 0 {
		t.raiseFormat() // a sole coordinator waits for nobody, so it can do this before it serves
	}
	var holders map[string]int
	sv.Read(func(l *ledger.Ledger) { holders = l.LeasesByWorker() })
	for worker := range holders {
		// If this node has no port, the workers on record ran in its previous process, and have ended with it.
		if t.workers.expect(worker); !sv.HasPorts() {
			t.releaseWorker(ledger.Release{Worker: worker})
		}
	}
	var subscriptions []*nats.Subscription
	keep := func(s *nats.Subscription, err error) {
		if subscriptions = append(subscriptions, s); err != nil {
			sv.Fail(fmt.Errorf("subscribing to NATS: %w", err))
		}
	}
	keep(transport.Sync.Serve(sv.conn, t.sync))
	keep(transport.PutChunk.Serve(sv.conn, func(chunk []byte) (struct{}, error) { return struct{}{}, t.Put(chunk) }))
	keep(transport.GetChunk.Serve(sv.conn, t.Get))
	keep(transport.Deliveries.Serve(sv.conn, t.pieces.receive))
	keep(transport.Heartbeats.Subscribe(sv.conn, t.hear))
	keep(transport.Teams.Subscribe(sv.conn, t.takeGain))
	stopWatching := sv.WatchPeers(t.observe)
	var timers sync.WaitGroup
	timers.Go(t.keepTime)
	timers.Go(t.raiseFormat)
	timers.Go(t.deliverNotices)
	timers.Go(t.recordGains)
	t.end = func() {
		stopWatching()
		for _, s := range subscriptions {
			_ = s.Unsubscribe()
		}
		cancel()
		timers.Wait()
	}
	return t
}

// observe notes which peers answer.
func (t *Term) observe(peer string, answers bool) {
	if answers {
		t.unreachable.Delete(peer)
		t.Log.Info("a coordinator answers again", "peer", peer)
	} else if _, known := t.unreachable.Swap(peer, true); !known {
		t.Log.Warn("a coordinator does not answer; if it is running, compare its credentials", "peer", peer)
	}
}

func (t *Term) reaches(peer access.Address) bool {
	_, lost := t.unreachable.Load(peer.String())
	return !lost
}

// apply commits a command, with the time that has passed since the last, and tells workers what came of it.
func (t *Term) apply(c ledger.Command) error {
	t.commands.RLock()
	defer t.commands.RUnlock()
	return t.commit(c)
}

// commit is apply, for a caller that holds the commands lock.
func (t *Term) commit(c ledger.Command) error {
	t.clock.Lock()
	now := time.Now()
	c.Now, c.Passed, t.lastCommand = now.UTC().Truncate(time.Millisecond), now.Sub(t.lastCommand), now
	if c.Unattended = slices.Concat(c.Unattended, t.unattended); t.isMixed() {
		c.Passed, c.Unattended = 0, nil // no job is searched until the format is raised
	}
	t.clock.Unlock()

	stopped, err := t.Commit(t.ctx, c)
	if c.Control != nil && (c.Control.Action == ledger.Delete || c.Control.Action == ledger.Expire) {
		t.loaded.forget(c.Control.Job)
	}
	for _, s := range stopped {
		t.Log.Info("job "+s.What, "job", s.Job)
		transport.Notices.Publish(t.conn, protocol.Notice{Ended: s.Job})
	}
	if c.Sync == nil { // Term.sync dispatches for itself, once it knows its grant
		t.dispatch()
	}
	return err
}

// unrecorded returns the time for which a job has run since the last command.
func (t *Term) unrecorded(job *ledger.Job) time.Duration {
	t.clock.Lock()
	defer t.clock.Unlock()
	if len(job.Holds) == 0 || slices.Contains(t.unattended, job.ID) || t.isMixed() {
		return 0
	}
	return time.Since(t.lastCommand)
}

// sleep waits for the pause. It returns false if the term ends first.
func (t *Term) sleep(pause time.Duration) bool {
	select {
	case <-t.ctx.Done():
		return false
	case <-time.After(pause):
		return true
	}
}

// hear takes a worker's heartbeat.
func (t *Term) hear(beat protocol.Heartbeat) {
	if beat.Gone {
		t.Log.Info("worker left", "worker", beat.Worker)
		t.releaseWorker(ledger.Release{Worker: beat.Worker})
	} else if t.workers.hear(beat) {
		t.Log.Info("worker joined", "worker", beat.Worker, "threads", beat.Threads)
	}
}

// releaseWorker forgets a worker and ends its leases. If the command fails, the worker is registered again, so that its timeout
// leads to another try.
func (t *Term) releaseWorker(release ledger.Release) {
	t.workers.remove(release.Worker)
	leases := 0
	t.Read(func(l *ledger.Ledger) { leases = l.LeasesByWorker()[release.Worker] })
	switch {
	case leases == 0:
	case t.apply(ledger.Command{Release: &release}) != nil:
		t.workers.expect(release.Worker)
	case release.Lost:
		t.Log.Warn("leases expired; their subtrees go to others", "worker", release.Worker, "count", leases)
	}
}

// Size is part of protocol.Store.
func (*Term) Size() int { return protocol.LargestChunk }

// Put stores a chunk in the ledger, unless it is there.
func (t *Term) Put(chunk []byte) error {
	if _, err := t.Get(protocol.HashOf(chunk)); err == nil {
		return nil
	}
	return t.apply(ledger.Command{Chunk: chunk})
}

// Get returns a chunk from the ledger.
func (t *Term) Get(hash protocol.Hash) (chunk []byte, err error) {
	if t.Read(func(l *ledger.Ledger) { chunk = l.Chunk(hash) }); chunk == nil {
		return nil, fmt.Errorf("the coordinator has no chunk %.12s", hash)
	}
	return chunk, nil
}
