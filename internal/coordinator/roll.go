package coordinator

import (
	"sync"
	"time"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
)

// roll is the leader's list of live workers. Every worker that holds a lease is on it, so that the lease
// expires if the worker falls silent.
type roll struct {
	mu      sync.Mutex
	workers map[string]*entry
}

type entry struct {
	protocol.Heartbeat
	heard  time.Time
	nudged map[int]protocol.Lease // by thread: the turn in which it was last asked to split
}

// touch notes that a worker is alive.
func (r *roll) touch(worker string) *entry {
	if r.workers[worker] == nil {
		r.workers[worker] = &entry{nudged: map[int]protocol.Lease{}}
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
	first, e.Heartbeat = e.Threads == 0, beat
	return first
}

func (r *roll) strike(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.workers, worker)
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
	for worker, e := range r.workers {
		if time.Since(e.heard) > timeout {
			workers = append(workers, worker)
		}
	}
	return workers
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

func (r *roll) threads() (count int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, e := range r.workers {
		count += e.Threads
	}
	return count
}

// nudge picks a hold to split, among those that have not been asked in their present turn.
func (r *roll) nudge(l *ledger.Ledger) (protocol.Holder, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	hold, found := l.Largest(func(h ledger.Hold) bool {
		e := r.workers[h.Holder.Worker]
		return e == nil || e.nudged[h.Holder.Thread] == h.Lease
	})
	if found {
		r.workers[hold.Holder.Worker].nudged[hold.Holder.Thread] = hold.Lease
	}
	return hold.Holder, found
}
