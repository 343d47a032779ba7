package leader

import (
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// workerRegistry is the leader's list of live workers. Every worker that holds a lease is on it, so that the lease expires if
// the worker falls silent.
type workerRegistry struct {
	mu          sync.Mutex
	byID        map[string]*registeredWorker
	threadCount int // of all the workers
	dispatcher  ledger.Dispatcher
	dealer      tree.Dealer[protocol.Holder] // in a pooled cluster, a helper counts under its place in the pool
}

type registeredWorker struct {
	protocol.Heartbeat
	heard time.Time
}

// touch notes that a worker is alive now, and registers it if need be. The caller holds r.mu.
func (r *workerRegistry) touch(worker string) *registeredWorker {
	if r.byID[worker] == nil {
		r.byID[worker] = &registeredWorker{}
	}
	r.byID[worker].heard = time.Now()
	return r.byID[worker]
}

// expect starts a worker's timeout afresh, even if the worker has sent no heartbeat yet.
func (r *workerRegistry) expect(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.touch(worker)
}

// hear records a heartbeat, and reports whether it is the worker's first.
func (r *workerRegistry) hear(beat protocol.Heartbeat) (first bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.touch(beat.Worker)
	r.threadCount += beat.Threads - e.Threads
	first, e.Heartbeat = e.Threads == 0, beat
	return first
}

func (r *workerRegistry) remove(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.threadCount -= r.touch(worker).Threads
	delete(r.byID, worker)
	r.dispatcher.Forget(worker)
	r.dealer.DropAll(func(h protocol.Holder) bool { return h.Worker == worker })
}

// resetTimers starts every worker's timeout afresh.
func (r *workerRegistry) resetTimers() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for worker := range r.byID {
		r.touch(worker)
	}
}

func (r *workerRegistry) silentFor(timeout time.Duration) (workers []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	since := time.Now().Add(-timeout)
	for worker, e := range r.byID {
		if e.heard.Before(since) {
			workers = append(workers, worker)
		}
	}
	return workers
}

// heardAny reports whether the worker of any of the holds has been heard since then.
func (r *workerRegistry) heardAny(holds []ledger.Hold, since time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(holds, func(h ledger.Hold) bool {
		e := r.byID[h.Holder.Worker]
		return e != nil && e.heard.After(since)
	})
}

func (r *workerRegistry) size() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.byID)
}

// heartbeats returns the last heartbeat of each worker that has sent one.
func (r *workerRegistry) heartbeats() (beats []protocol.Heartbeat) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.byID {
		if e.Threads > 0 {
			beats = append(beats, e.Heartbeat)
		}
	}
	return beats
}

func (r *workerRegistry) threads() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.threadCount
}

// granted tells the dispatcher of a holder's sync, and of the grant that answered it.
func (r *workerRegistry) granted(s protocol.Sync, grant protocol.Grant) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.byID[s.Holder.Worker] != nil {
		r.dispatcher.Heard(s, grant)
	}
}

func (r *workerRegistry) calls(l *ledger.Ledger) []protocol.Call {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.dispatcher.Calls(l)
}

// orders deals batches of cells to a holder and its helpers, in the part of its grant. It returns nil if that part has no round.
func (r *workerRegistry) orders(l *ledger.Ledger, s protocol.Sync, grant protocol.Grant, pooled bool) (orders []tree.Orders) {
	r.mu.Lock()
	defer r.mu.Unlock()
	threads, part := 1, &tree.Part{}
	worker := r.byID[s.Holder.Worker]
	if pooled && worker != nil && s.Holder.Thread == 0 {
		threads = max(worker.Threads, 1)
	}
	if worker != nil && grant.Kind().Searches() && !s.Leaving {
		part = &l.Job(grant.Job).Book.Parts[grant.Subtree.Part]
	}
	for k := range threads {
		if own := r.dealer.Orders(protocol.Holder{Worker: s.Holder.Worker, Thread: s.Holder.Thread + k}, part); own.Round != 0 {
			orders = append(orders, own)
		}
	}
	return orders
}

// addThoseOn adds to a set the workers of which a thread was last sent to the given job, with or without a lease.
func (r *workerRegistry) addThoseOn(job string, workers map[string]bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for holder := range r.dispatcher.On(job) {
		workers[holder.Worker] = true
	}
}
