package ledger

import (
	"time"

	"github.com/muster/muster/internal/protocol"
)

// lease gives a holder that has no lease one in the oldest job that has any open.
func (l *Ledger) lease(holder protocol.Holder) {
	job := l.next()
	if held, _ := l.heldBy(holder); held != nil || job == nil {
		return
	}
	l.Fence++
	if job.Book != nil {
		job.Book.Take(l.Fence)
	}
	job.State, job.Holds = Running, append(job.Holds, Hold{protocol.Lease{Fence: l.Fence}, holder})
}

func (l *Ledger) next() *Job {
	for job := range l.Active {
		if job.Open() > 0 {
			return job
		}
	}
	return nil
}

// HasOpenWork reports whether a holder that asked now would get a lease.
func (l *Ledger) HasOpenWork() bool { return l.next() != nil }

// busyOrWanted returns the number of threads that the given job cannot count on: those that hold a lease,
// and those for which older jobs have work.
func (l *Ledger) busyOrWanted(by *Job) (threads int) {
	older := true
	for job := range l.Active {
		if older = older && job != by; older {
			threads += job.Open()
		}
		threads += len(job.Holds)
	}
	return threads
}

func (l *Ledger) heldBy(holder protocol.Holder) (*Job, protocol.Lease) {
	for job := range l.Active {
		for _, h := range job.Holds {
			if h.Holder == holder {
				return job, h.Lease
			}
		}
	}
	return nil, protocol.Lease{}
}

// Leases returns the number of holders that have a lease.
func (l *Ledger) Leases() (count int) {
	for job := range l.Active {
		count += len(job.Holds)
	}
	return count
}

// Grant returns what a holder, one of so many threads, should do now. One without a lease looks for teams in the oldest job
// that has a plan. The grant shares no memory that the ledger will change.
func (l *Ledger) Grant(holder protocol.Holder, threads int) protocol.Grant {
	job, lease := l.heldBy(holder)
	if job == nil {
		job = l.spareJob()
	}
	if job == nil {
		return protocol.Grant{SyncWithin: time.Second}
	}
	grant := protocol.Grant{Job: job.ID, Spec: job.Spec, Lease: lease, Plan: job.Plan, SyncWithin: job.syncWithin()}
	if job.Book != nil {
		var leased bool
		if grant.Subtree, leased = job.Book.Leased(lease.Fence); !leased {
			grant.Subtree.Part = job.Book.SparePart(uint64(job.Running) + uint64(holder.Thread))
		}
		grant.Split = leased && threads > l.busyOrWanted(job)+job.Open()
		grant.Team, grant.Warm = job.Book.Parts[grant.Subtree.Part].Best, job.Warm[grant.Subtree.Part]
	}
	return grant
}

func (l *Ledger) spareJob() *Job {
	for job := range l.Active {
		if job.Book != nil && len(job.Holds) > 0 {
			return job
		}
	}
	return nil
}

// syncWithin is also the most work that a crash loses. It is short at first, so that the bound shows soon,
// and towards the time limit, so that the last reports are in time.
func (j *Job) syncWithin() time.Duration {
	const shortest, longest = 50 * time.Millisecond, time.Second
	within := min(j.Running/2, longest)
	if j.TimeLimit > 0 {
		within = min(within, (j.TimeLimit-j.Running)/2)
	}
	return max(within, shortest)
}

// Largest returns the hold with the largest share of the oldest job's tree, among those not passed over.
func (l *Ledger) Largest(passOver func(Hold) bool) (largest Hold, found bool) {
	for job := range l.Active {
		most := -1.0
		for _, h := range job.Holds {
			if job.Book == nil || passOver(h) {
				continue
			}
			if subtree, _ := job.Book.Leased(h.Fence); subtree.Share() > most {
				largest, found, most = h, true, subtree.Share()
			}
		}
		if found {
			break
		}
	}
	return largest, found
}

// LeasesByWorker returns how many leases each worker holds.
func (l *Ledger) LeasesByWorker() map[string]int {
	leases := map[string]int{}
	for job := range l.Active {
		for _, h := range job.Holds {
			leases[h.Holder.Worker]++
		}
	}
	return leases
}
