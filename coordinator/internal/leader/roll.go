package leader

import (
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
)

// roll is the leader's list of live workers. Every worker that holds a lease is on it, so that the lease
// expires if the worker falls silent.
type roll struct {
	mu          sync.Mutex
	workers     map[string]*entry
	threadCount int // of them all
	dispatcher  ledger.Dispatcher
}

type entry struct {
	protocol.Heartbeat
	heard time.Time
}

// touch notes that a worker is alive.
func (r *roll) touch(worker string) *entry {
	if r.workers[worker] == nil {
		r.workers[worker] = &entry{}
	}
	r.workers[worker].heard = time.Now()
	return r.workers[worker]
}

func (r *roll) expect(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.touch(worker)
}

// hear reports whether the heartbeat is the worker's first.
func (r *roll) hear(beat protocol.Heartbeat) (first bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.touch(beat.Worker)
	r.threadCount += beat.Threads - e.Threads
	first, e.Heartbeat = e.Threads == 0, beat
	return first
}

func (r *roll) strike(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.threadCount -= r.touch(worker).Threads
	delete(r.workers, worker)
	r.dispatcher.Forget(worker)
}

// excuse restarts every worker's timer.
func (r *roll) excuse() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for worker := range r.workers {
		r.touch(worker)
	}
}

func (r *roll) silentFor(timeout time.Duration) (workers []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	since := time.Now().Add(-timeout)
	for worker, e := range r.workers {
		if e.heard.Before(since) {
			workers = append(workers, worker)
		}
	}
	return workers
}

// heardAny reports whether the worker of any of the holds has been heard since then.
func (r *roll) heardAny(holds []ledger.Hold, since time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(holds, func(h ledger.Hold) bool {
		e := r.workers[h.Holder.Worker]
		return e != nil && e.heard.After(since)
	})
}

func (r *roll) size() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.workers)
}

// heartbeats returns the last one of each worker.
func (r *roll) heartbeats() (beats []protocol.Heartbeat) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.workers {
		if e.Threads > 0 {
			beats = append(beats, e.Heartbeat)
		}
	}
	return beats
}

func (r *roll) threads() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.threadCount
}

// granted notes a holder's sync, and its answer.
func (r *roll) granted(s protocol.Sync, grant protocol.Grant) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.workers[s.Holder.Worker] != nil {
		r.dispatcher.Heard(s, grant)
	}
}

func (r *roll) calls(l *ledger.Ledger) []protocol.Call {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.dispatcher.Calls(l)
}
