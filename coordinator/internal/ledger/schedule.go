package ledger

import (
	"cmp"
	"math/bits"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// rank orders the active jobs: by priority, then by round, then by age.
func (l *Ledger) rank() {
	l.queue = l.queue[:0]
	for _, job := range l.Jobs {
		if job.Active() {
			l.queue = append(l.queue, job)
		}
	}
	slices.SortStableFunc(l.queue, func(a, b *Job) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.round(), b.round()))
	})
}

// round rises by one when the job has had 4 s of a thread's time, then 16 s, 64 s and so on. Jobs of a lower round go first, so
// a small job passes a huge one. The ever longer rounds keep the cost of changing jobs small.
func (j *Job) round() int { return (bits.Len64(uint64(j.Served/(4*time.Second))) + 1) / 2 }

// lease gives a holder a lease in the first job of the queue that has open work and that the holder does not decline. A holder
// that has a lease in a later job gives that one up, unless it is preparing that job.
func (l *Ledger) lease(holder protocol.Holder, declines []string) {
	job := l.next(declines)
	if job == nil {
		return
	}
	if held, _ := l.heldBy(holder); held != nil {
		if held.Book == nil || slices.Index(l.queue, held) <= slices.Index(l.queue, job) {
			return
		}
		held.release(only(holder), false)
	}
	l.hold(job, holder)
}

func (l *Ledger) next(declines []string) *Job {
	for _, job := range l.queue {
		if job.Open() > 0 && !slices.Contains(declines, job.ID) {
			return job
		}
	}
	return nil
}

// HasOpenWork reports whether a holder that asked now would get a lease.
func (l *Ledger) HasOpenWork(declines []string) bool { return l.next(declines) != nil }

// wanted returns how many open subtrees a job should have. That is one for each idle thread that no earlier job in the queue
// needs, and one for each thread that the job may take from later jobs. It may take threads until it has one for each second
// that it has been served, so that a short job does not disturb a whole cluster.
func (l *Ledger) wanted(job *Job, threads int) int {
	idle, later, passed := threads, 0, false
	for _, other := range l.queue {
		idle -= len(other.Holds)
		switch {
		case other == job:
			passed = true
		case passed:
			later += len(other.Holds)
		default:
			idle -= other.Open()
		}
	}
	earned := int(job.Served/time.Second) + 1 - len(job.Holds)
	return max(0, idle, min(idle+later, earned))
}
