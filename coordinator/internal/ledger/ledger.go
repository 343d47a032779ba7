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
)

// Version is the newest format of commands and snapshots. A ledger writes format 1 until a command raises that.
const Version = 2

// Ledger holds all jobs, oldest first. A holder has at most one lease among them, and every chunk that a job
// names is there.
type Ledger struct {
	Jobs   []*Job    `json:"jobs"`
	Fence  uint64    `json:"fence"` // of the last lease
	Now    time.Time `json:"now"`   // of the last command
	Format int       `json:"-"`     // a snapshot has it in its header

	Nodes   int64 `json:"nodes"`   // ever reported, for all jobs
	Expired int64 `json:"expired"` // leases ever

	chunks map[protocol.Hash]chunk
	byID   map[string]*Job
	queue  []*Job // the active jobs, in the order in which they are served

	lastFence map[protocol.Holder]uint64 // of each holder that has a lease, and of some that had one
}

// New returns a ledger without jobs.
func New() *Ledger {
	return &Ledger{Format: 1, chunks: map[protocol.Hash]chunk{}, byID: map[string]*Job{}, lastFence: map[protocol.Holder]uint64{}}
}

// Command is one entry of the log. Besides its times it has at most one part.
type Command struct {
	Version int       `json:"version"` // the ledger's format, or a higher one to raise it
	Now     time.Time `json:"now"`     // by the leader's clock; it only dates things
	// Passed is the time since the leader's previous command. Time without a leader so counts for no job.
	Passed time.Duration `json:"passed,omitempty"`
	// Unattended are jobs for which it does not count either, since all their holders have fallen silent.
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

	Greedy *protocol.GreedyTeam `json:"sketch,omitempty"` // or else it may come from the holder who prepares the job
}

// Detail gives a job of format 1 its instance with the weights, distances and scores that were then left out. Its proof stands.
type Detail struct {
	Job      string        `json:"job"`
	Instance protocol.Blob `json:"instance"`
	Size     protocol.Size `json:"size"`
}

// Sync is a holder's request, whose teams the leader has verified, with what only the leader knows.
type Sync struct {
	protocol.Sync
	Threads    int        `json:"threads"`        // of all live workers, that may hold a lease
	Book       *tree.Book `json:"book,omitempty"` // of the plan that the request brings
	Infeasible bool       `json:"infeasible,omitempty"`
}

// Release ends a worker's leases.
type Release struct {
	Worker string `json:"worker"`
	Lost   bool   `json:"lost,omitempty"` // it fell silent, and did not say goodbye
}

// Stop says that a job is no longer active.
type Stop struct {
	Job  string
	What string // its state, or "deleted"
}

// Apply carries out a command, and returns the jobs that it stopped.
func (l *Ledger) Apply(c Command) (stopped []Stop) {
	// Format 2 only adds to format 1, so nothing is migrated here. A plan says itself which format it has.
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
		l.Job(c.Team.Job).offer(c.Team.Stage, c.Team.Team)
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
		if s.Report != nil && (s.Restart == nil || !l.Has(s.Restart)) {
			s.Report.Restart = nil
		}
		if s.Report != nil && job.holdOf(s) >= 0 {
			l.Nodes += s.Report.Nodes
		}
		// One branch a turn: the deeper ones are seldom worth a lease.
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
