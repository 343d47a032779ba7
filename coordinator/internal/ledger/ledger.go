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

// Version is the newest format of commands and snapshots. A ledger writes format 1 until a command raises that.
const Version = 3

// Ledger holds all jobs, oldest first. A holder has at most one lease among all the jobs, and the ledger has every chunk that a
// job names.
type Ledger struct {
	Jobs   []*Job    `json:"jobs"`
	Fence  uint64    `json:"fence"` // of the last lease
	Now    time.Time `json:"now"`   // of the last command
	Format int       `json:"-"`     // in which the ledger is written; a snapshot has it in its header

	Nodes   int64 `json:"nodes"`   // ever reported, for all jobs
	Expired int64 `json:"expired"` // leases that have ever expired

	chunks map[protocol.Hash]chunk
	byID   map[string]*Job
	queue  []*Job // the active jobs, in the order in which they are served

	lastFence map[protocol.Holder]uint64 // the fence of each holder's latest lease, which may have ended
}

// New returns a ledger without jobs.
func New() *Ledger {
	return &Ledger{Format: 1, chunks: map[protocol.Hash]chunk{}, byID: map[string]*Job{}, lastFence: map[protocol.Holder]uint64{}}
}

// Command is one entry of the log. It has a version and times, and at most one of the fields from Chunk on. A command with none
// of those only lets time pass.
type Command struct {
	Version int       `json:"version"` // the ledger's format, or a higher one to raise it
	Now     time.Time `json:"now"`     // by the leader's clock; running time is counted from Passed, and not from this
	// Passed is the time since the same leader's previous command. So time without a leader counts as no job's running time.
	Passed time.Duration `json:"passed,omitempty"`
	// Unattended lists the jobs for which Passed does not count, since all their holders have fallen silent.
	Unattended []string `json:"unattended,omitempty"`

	Chunk    []byte             `json:"chunk,omitempty"`
	Submit   *Submit            `json:"submit,omitempty"`
	Restore  *Job               `json:"restore,omitempty"` // from a backup; a job of that ID stays as it is
	Detail   *Detail            `json:"detail,omitempty"`
	Control  *Control           `json:"control,omitempty"`
	Sync     *Sync              `json:"sync,omitempty"`
	Team     *protocol.TeamNews `json:"team,omitempty"` // verified by the leader
	Release  *Release           `json:"release,omitempty"`
	Notified *Notified          `json:"notified,omitempty"`
	Sweep    bool               `json:"sweep,omitempty"` // drop the chunks of uploads that were given up
}

// Submit adds a job, unless there is one of that ID or a chunk is missing.
type Submit struct {
	ID        string        `json:"id"`
	Name      string        `json:"name"`
	ReadAs    string        `json:"read_as,omitempty"` // how its file was understood
	Spec      protocol.Spec `json:"spec"`
	Priority  int           `json:"priority,omitempty"`
	TimeLimit time.Duration `json:"time_limit,omitempty"` // of running time
	Until     time.Time     `json:"until,omitzero"`
	Places    int           `json:"places,omitempty"` // costs are counted in units of 10^-Places
	Notify    string        `json:"notify,omitempty"` // the URL to which its ending is posted

	Display Display `json:"display,omitzero"`

	Greedy *protocol.GreedyTeam `json:"sketch,omitempty"` // found by the leader on submission, or later by the holder that prepares the job
}

// Display is what a job's status and its reports say about its instance, without loading it. The search needs none of it. Jobs that
// were submitted in format 1 or 2 have none.
type Display struct {
	Settings    string               `json:"settings,omitempty"`    // see client.Options.Settings
	Assumptions []problem.Assumption `json:"assumptions,omitempty"` // under which its file was read
	Columns     protocol.Blob        `json:"columns,omitempty"`     // its problem.ExtraColumns, as JSON
	Geographic  bool                 `json:"geographic,omitempty"`
	Priced      bool                 `json:"priced,omitempty"`
	// Required counts the required performers. A team's size is that plus its paid members, unless some performer is Free: such a
	// one is a member only if the plan gives it work.
	Required int  `json:"required,omitempty"`
	Free     bool `json:"free,omitempty"`
}

// Detail replaces the instance of a job from format 1 by the same instance with its weights, distances and scores, which that
// format left out. Those do not change the cheapest team, so the job's proof stands.
type Detail struct {
	Job      string        `json:"job"`
	Instance protocol.Blob `json:"instance"`
	Size     protocol.Size `json:"size"`
}

// Sync is a holder's request as the leader logs it: with its teams verified, and with facts that the ledger cannot work out
// itself.
type Sync struct {
	protocol.Sync
	Threads    int        `json:"threads"`        // how many threads of all live workers may hold a lease
	Book       *tree.Book `json:"book,omitempty"` // the first book of the presolved job that the request brings
	Infeasible bool       `json:"infeasible,omitempty"`
}

// Release ends a worker's leases.
type Release struct {
	Worker string `json:"worker"`
	Lost   bool   `json:"lost,omitempty"` // the worker fell silent, and did not announce that it was stopping
}

// Stop says that a job is no longer active.
type Stop struct {
	Job  string
	What string // its state, or "deleted"
}

// Apply carries out a command, and returns the jobs that it stopped.
func (l *Ledger) Apply(c Command) (stopped []Stop) {
	// Each format only adds to the one before, so nothing is migrated here. A stored presolved job says itself which format it has.
	l.Now, l.Format = c.Now, max(l.Format, c.Version)
	before := slices.Clone(l.queue)
	for _, job := range before {
		if !slices.Contains(c.Unattended, job.ID) {
			job.pass(c.Passed)
		}
	}
	l.carryOut(c)
	for _, job := range before {
		switch job.settle(l.Now); {
		case l.byID[job.ID] == nil:
			stopped = append(stopped, Stop{job.ID, "deleted"})
		case !job.Active():
			job.Stopped, stopped = l.Now, append(stopped, Stop{job.ID, string(job.State)})
		}
	}
	l.rank()
	if c.Sync != nil && !c.Sync.Leaving {
		l.lease(c.Sync.Holder, c.Sync.Declines)
	}
	return stopped
}

func (l *Ledger) carryOut(c Command) {
	switch {
	case c.Chunk != nil:
		l.chunks[protocol.HashOf(c.Chunk)] = chunk{c.Chunk, l.Now}
	case c.Submit != nil:
		l.add(&Job{Submit: *c.Submit, State: Queued, Submitted: l.Now})
	case c.Restore != nil:
		c.Restore.release(anyone, false)
		c.Restore.restored(l.Now)
		l.add(c.Restore)
	case c.Detail != nil:
		if job := l.Job(c.Detail.Job); job != nil && job.Spec.Size == (protocol.Size{}) && l.Has(c.Detail.Instance) {
			job.Spec.Instance, job.Spec.Size = c.Detail.Instance, c.Detail.Size
		}
	case c.Control != nil:
		l.control(c.Control)
	case c.Sync != nil:
		l.report(c.Sync)
	case c.Team != nil:
		l.Job(c.Team.Job).hear(*c.Team)
	case c.Release != nil:
		if c.Release.Lost {
			l.Expired += int64(l.LeasesByWorker()[c.Release.Worker])
		}
		for _, job := range l.queue {
			job.release(func(h protocol.Holder) bool { return h.Worker == c.Release.Worker }, c.Release.Lost)
		}
	case c.Notified != nil:
		if job := l.Job(c.Notified.Job); job != nil {
			job.Notified = *c.Notified
		}
	case c.Sweep:
		l.dropChunks(l.Abandoned(l.Now))
	}
}

func (l *Ledger) add(job *Job) {
	if l.Job(job.ID) == nil && l.Has(job.Chunks()) {
		l.Jobs, l.byID[job.ID] = append(l.Jobs, job), job
	}
}

// report takes a holder's sync, less whatever names a chunk that is gone. It ends the holder's lease if the holder is leaving
// or declines the job.
func (l *Ledger) report(s *Sync) {
	if job := l.Job(s.Job); job != nil {
		if !l.Has(s.Presolved) {
			s.Book = nil
		}
		if s.Greedy != nil && !l.Has(s.Greedy.Presolved) {
			s.Greedy = nil
		}
		if !l.Has(s.Warm) {
			s.Warm = nil
		}
		if s.Report != nil && (s.Prices == nil || !l.Has(s.Prices)) {
			s.Report.Round = nil
		}
		if s.Report != nil && (s.Restart == nil || !l.Has(s.Restart)) {
			s.Report.Restart = nil
		}
		if s.Report != nil && job.holdOf(s) >= 0 {
			l.Nodes += s.Report.Nodes
		}
		// A report splits off at most one branch: the deeper branches are seldom worth a lease.
		job.report(s, min(l.wanted(job, s.Threads), job.Open()+1))
	}
	if job, _ := l.heldBy(s.Holder); job != nil && (s.Leaving || slices.Contains(s.Declines, job.ID)) {
		job.release(only(s.Holder), false)
	}
}

// Job returns the job of the given ID, or nil.
func (l *Ledger) Job(id string) *Job { return l.byID[id] }

// Queue returns the active jobs, in the order in which they are served. The caller must not change it.
func (l *Ledger) Queue() []*Job { return l.queue }
