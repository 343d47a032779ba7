package ledger

import (
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// Grant returns what a holder, one of so many threads, should do now. One without a lease looks for teams in
// the first job that has a plan. The grant shares no memory that the ledger will change.
func (l *Ledger) Grant(holder protocol.Holder, threads int, declines ...string) protocol.Grant {
	job, lease := l.heldBy(holder)
	if job == nil {
		job = l.spareJob(declines)
	}
	if job == nil {
		return protocol.Grant{SyncWithin: usualSpacing(threads)}
	}
	grant := protocol.Grant{Job: job.ID, Spec: job.Spec, Lease: lease, Presolved: job.Presolved, Restarts: job.Restarts, SyncWithin: job.syncWithin(threads)}
	if grant.Stage = job.Stage; job.First != nil && job.Book == nil {
		grant.First = new(job.Outcome())
	}
	if grant.HasGreedy, grant.Pairs = job.Greedy != nil, job.Pairs; job.Book != nil {
		held, leased := job.Book.Leased(lease.Fence)
		if grant.Subtree, grant.Lent = held.Subtree, held.Lent; !leased {
			grant.Subtree.Part = job.Book.SparePart(uint64(job.Running) + uint64(holder.Thread))
		}
		part := grant.Subtree.Part
		grant.Team, grant.Floor, grant.Warm = job.Book.Parts[part].Best, job.Book.Parts[part].Floor, job.Warm[part]
		// The oldest lease leads, so that there is always one that does, and it seldom changes.
		grant.Leads = leased && job.Book.Oldest(part) == lease.Fence
	}
	return grant
}

func (l *Ledger) spareJob(declines []string) *Job {
	for _, job := range l.queue {
		if job.Book != nil && len(job.Holds) > 0 && !slices.Contains(declines, job.ID) {
			return job
		}
	}
	return nil
}

// spacing is the time between a holder's syncs at which so many holders make 500 a second, up to a longest.
func spacing(threads int) time.Duration {
	return min(time.Duration(threads)*2*time.Millisecond, 4*time.Second)
}

func usualSpacing(threads int) time.Duration { return max(time.Second, spacing(threads)) }

// syncWithin is also the most work that a crash loses. It is short at first, so that the bound shows soon,
// and towards the time limit, so that the last reports are in time. In a large cluster it is longer, to spare the leader.
func (j *Job) syncWithin(threads int) time.Duration {
	const shortest = 50 * time.Millisecond
	within := min(max(j.Running/2, spacing(threads)), usualSpacing(threads))
	if j.TimeLimit > 0 {
		within = min(within, (j.TimeLimit-j.Running)/2)
	}
	return max(within, shortest)
}
