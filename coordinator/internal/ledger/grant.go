package ledger

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// Grant returns what a holder should do now. threads is the number of threads in the cluster that may hold a lease. A holder
// without a lease looks for teams in the first job that is being searched. The grant shares no memory that the ledger will
// change.
func (l *Ledger) Grant(holder protocol.Holder, threads int, declines ...string) protocol.Grant {
	job, lease := l.heldBy(holder)
	if job == nil {
		job = l.spareJob(holder, declines)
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
			grant.Subtree.Part = job.Book.SparePart(hashOf(holder, job))
		}
		part := grant.Subtree.Part
		grant.Team, grant.Floor, grant.Warm = job.Book.Parts[part].Best, job.Book.Parts[part].Floor, job.Warm[part]
		grant.Prices = job.Prices[part]
		// The holder of a part's oldest lease leads that part. So there is always one that leads, and it seldom changes.
		grant.Leads = leased && job.Book.Oldest(part) == lease.Fence
	}
	return grant
}

// spareJob returns the job in which a holder without a lease should look for teams, or nil. That is the first job that is being
// searched, unless jobs of its priority are out of reach of a proof. Those share the spare holders in proportion to their crews,
// by weighted rendezvous hashing, so that a holder seldom changes jobs.
func (l *Ledger) spareJob(holder protocol.Holder, declines []string) (chosen *Job) {
	highest := 0.0
	for _, job := range l.queue {
		if job.Book == nil || len(job.Holds) == 0 || slices.Contains(declines, job.ID) {
			continue
		}
		if chosen != nil && job.Priority < chosen.Priority {
			break
		}
		score := 0.0
		if crew := job.Book.Crew(); crew > 0 {
			draw := (float64(hashOf(holder, job)>>12) + 0.5) / (1 << 52) // between 0 and 1
			score = float64(crew) / -math.Log(draw)
		}
		if chosen == nil || score > highest {
			chosen, highest = job, score
		}
	}
	return chosen
}

func hashOf(holder protocol.Holder, job *Job) uint64 {
	sum := sha256.Sum256(fmt.Append(nil, holder, job.ID))
	return binary.BigEndian.Uint64(sum[:])
}

// spacing returns the time between a holder's syncs at which so many holders together make 500 syncs a second, but at most 4 s.
func spacing(threads int) time.Duration {
	return min(time.Duration(threads)*2*time.Millisecond, 4*time.Second)
}

func usualSpacing(threads int) time.Duration { return max(time.Second, spacing(threads)) }

// syncWithin returns how long a holder may work on the job between two syncs. That is also the most work that a crash loses. It
// is short while the job is young, so that its bound shows soon, and towards its time limit, so that the last reports are in
// time. In a large cluster it is longer, to spare the leader.
func (j *Job) syncWithin(threads int) time.Duration {
	const shortest = 50 * time.Millisecond
	within := min(max(j.Running/2, spacing(threads)), usualSpacing(threads))
	if j.TimeLimit > 0 {
		within = min(within, (j.TimeLimit-j.Running)/2)
	}
	return max(within, shortest)
}
