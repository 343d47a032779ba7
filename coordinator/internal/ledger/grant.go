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
		return protocol.Grant{SyncWithin: time.Second}
	}
	grant := protocol.Grant{Job: job.ID, Spec: job.Spec, Lease: lease, Plan: job.Plan, Restarts: job.Restarts, SyncWithin: job.syncWithin(threads)}
	if grant.Sketched, grant.Pairs = job.Sketch != nil, job.Pairs; job.Book != nil {
		var leased bool
		if grant.Subtree, leased = job.Book.Leased(lease.Fence); !leased {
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

// syncWithin is also the most work that a crash loses. It is short at first, so that the bound shows soon,
// and towards the time limit, so that the last reports are in time. In a large cluster it is longer, to spare the leader.
func (j *Job) syncWithin(threads int) time.Duration {
	const shortest, usual, longest = 50 * time.Millisecond, time.Second, 4 * time.Second
	spacing := time.Duration(threads) * 2 * time.Millisecond
	within := min(max(j.Running/2, spacing), max(usual, spacing), longest)
	if j.TimeLimit > 0 {
		within = min(within, (j.TimeLimit-j.Running)/2)
	}
	return max(within, shortest)
}
