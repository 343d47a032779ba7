package ledger

import (
	"cmp"
	"slices"

	"github.com/muster/muster/internal/protocol"
)

// Hold records which holder has a lease, the lease's present turn, and how many other threads help with it.
type Hold struct {
	protocol.Lease
	Holder  protocol.Holder `json:"holder"`
	Helpers int             `json:"helpers,omitempty"`
}

// find returns the index of a fence in the job's holds, which are in the order of their fences.
func (j *Job) find(fence uint64) (k int, found bool) {
	return slices.BinarySearchFunc(j.Holds, fence, func(h Hold, fence uint64) int { return cmp.Compare(h.Fence, fence) })
}

// holdOf returns the index of the hold that a sync reports on, or -1 if that turn is over.
func (j *Job) holdOf(s *Sync) int {
	if k, found := j.find(s.Lease.Fence); found && j.Holds[k].Lease == s.Lease && j.Holds[k].Holder == s.Holder {
		return k
	}
	return -1
}

// dropEndedHolds drops the holds whose leases the book has ended.
func (j *Job) dropEndedHolds() {
	leases := j.Book.Leases
	if len(leases) == len(j.Holds) {
		return
	}
	j.Holds = slices.DeleteFunc(j.Holds, func(h Hold) bool {
		ended := len(leases) == 0 || leases[0].ID != h.Fence
		if !ended {
			leases = leases[1:]
		}
		return ended
	})
}

// heldBy returns a holder's lease and its job. The job is nil if the holder has no lease.
func (l *Ledger) heldBy(holder protocol.Holder) (*Job, protocol.Lease) {
	fence := l.lastFence[holder]
	for _, job := range l.queue {
		if k, found := job.find(fence); found {
			return job, job.Holds[k].Lease
		}
	}
	return nil, protocol.Lease{}
}

// hold gives a holder the job's next lease.
func (l *Ledger) hold(job *Job, holder protocol.Holder) {
	l.Fence++
	if job.Book != nil {
		job.Book.Take(l.Fence)
	}
	job.State, job.Holds = Running, append(job.Holds, Hold{Lease: protocol.Lease{Fence: l.Fence}, Holder: holder})
	const mostIdle = 1000
	if l.lastFence[holder] = l.Fence; len(l.lastFence) > 2*l.Leases()+mostIdle {
		l.indexHolds()
	}
}

// indexHolds rebuilds lastFence, without the holders that have no lease.
func (l *Ledger) indexHolds() {
	clear(l.lastFence)
	for _, job := range l.queue {
		for _, h := range job.Holds {
			l.lastFence[h.Holder] = h.Fence
		}
	}
}

// Leases returns the number of holders that have a lease.
func (l *Ledger) Leases() (count int) {
	for _, job := range l.queue {
		count += len(job.Holds)
	}
	return count
}

// LeasesByWorker returns how many leases each worker holds.
func (l *Ledger) LeasesByWorker() map[string]int {
	leases := map[string]int{}
	for _, job := range l.queue {
		for _, h := range job.Holds {
			leases[h.Holder.Worker]++
		}
	}
	return leases
}
