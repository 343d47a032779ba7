// Package ledger is the state that coordinators replicate: jobs, their best teams, and their open and leased
// subtrees.
//
// It is a pure state machine. It reads no clock and does no I/O, so the same commands give the same state
// everywhere, and every command may be applied twice. Its JSON forms are stored: never rename a key.
package ledger

import (
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Version is that of commands and snapshots.
const Version = 1

// Ledger holds all jobs, oldest first. A holder has at most one lease among them.
type Ledger struct {
	Jobs  []*Job `json:"jobs"`
	Fence uint64 `json:"fence"` // of the last lease

	chunks map[protocol.Hash][]byte
}

// New returns a ledger without jobs.
func New() *Ledger { return &Ledger{chunks: map[protocol.Hash][]byte{}} }

// Command is one entry of the log. Besides Passed it has at most one part.
type Command struct {
	Version int `json:"version"`
	// Passed is the time since the leader's previous command. Time without a leader so counts for no job.
	Passed time.Duration `json:"passed,omitempty"`

	Chunk   []byte             `json:"chunk,omitempty"`
	Submit  *Submit            `json:"submit,omitempty"`
	Sync    *Sync              `json:"sync,omitempty"`
	Team    *protocol.TeamNews `json:"team,omitempty"`    // verified by the leader
	Release string             `json:"release,omitempty"` // a worker that left, or whose leases expired
}

// Submit adds a job, unless there is one of that ID. Its instance's chunks must be in the ledger.
type Submit struct {
	ID        string        `json:"id"`
	Name      string        `json:"name"`
	Spec      protocol.Spec `json:"spec"`
	TimeLimit time.Duration `json:"time_limit,omitempty"` // of running time
	Places    int           `json:"places,omitempty"`     // costs are counted in units of 10^-Places
}

// Sync is a holder's request, whose teams the leader has verified, with what only the leader knows.
type Sync struct {
	protocol.Sync
	Threads    int        `json:"threads"`        // of all live workers
	Book       *tree.Book `json:"book,omitempty"` // of the plan that the request brings
	Infeasible bool       `json:"infeasible,omitempty"`
}

// Ending says that a job has ended, and why.
type Ending struct {
	Job    string
	State  State
	Reason problem.StopReason
}

// Apply carries out a command, and returns the jobs that it ended.
func (l *Ledger) Apply(c Command) (ended []Ending) {
	active := slices.Collect(l.Active)
	for _, job := range active {
		if len(job.Holds) > 0 {
			job.Running += c.Passed
		}
	}
	switch {
	case c.Chunk != nil:
		l.chunks[protocol.HashOf(c.Chunk)] = c.Chunk
	case c.Submit != nil && l.Job(c.Submit.ID) == nil:
		l.Jobs = append(l.Jobs, &Job{Submit: *c.Submit, State: Queued})
	case c.Sync != nil:
		l.report(c.Sync)
	case c.Team != nil:
		l.Job(c.Team.Job).offer(c.Team.Team)
	case c.Release != "":
		l.release(func(h protocol.Holder) bool { return h.Worker == c.Release })
	}
	for _, job := range active {
		if job.settle(); !job.Active() {
			ended = append(ended, Ending{job.ID, job.State, job.Reason})
		}
	}
	if c.Sync != nil && !c.Sync.Leaving {
		l.lease(c.Sync.Holder)
	}
	return ended
}

func (l *Ledger) report(s *Sync) {
	if job := l.Job(s.Job); job != nil {
		job.report(s, s.Threads-l.busyOrWanted(job))
	}
	if s.Leaving {
		l.release(func(h protocol.Holder) bool { return h == s.Holder })
	}
}

func (l *Ledger) release(whose func(protocol.Holder) bool) {
	for job := range l.Active {
		job.release(whose)
	}
}

// Job returns the job of the given ID, or nil.
func (l *Ledger) Job(id string) *Job {
	for _, job := range slices.Backward(l.Jobs) {
		if job.ID == id {
			return job
		}
	}
	return nil
}

// Active yields the jobs that are queued or running, oldest first.
func (l *Ledger) Active(yield func(*Job) bool) {
	for _, job := range l.Jobs {
		if job.Active() && !yield(job) {
			return
		}
	}
}

// Chunk returns a chunk, or nil. The caller must not change it.
func (l *Ledger) Chunk(hash protocol.Hash) []byte { return l.chunks[hash] }
