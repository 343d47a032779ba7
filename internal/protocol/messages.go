// Package protocol is what workers and coordinators say to each other. The ledger's log holds some of it
// as JSON: never rename a key.
package protocol

import (
	"time"

	"github.com/muster/muster/internal/tree"
)

// Version is that of the messages. A worker of a lower version exits, and one of a higher version waits.
const Version = 2

// Holder is one thread of a worker. It holds at most one lease.
type Holder struct {
	Worker string `json:"worker"`
	Thread int    `json:"thread"`
}

// Lease names one turn of a lease. Fence is never used for another lease, and Turn counts its accepted
// reports, so a report that comes late or twice is recognised.
type Lease struct {
	Fence uint64 `json:"fence"`
	Turn  uint64 `json:"turn"`
}

// Sync is a holder's one request: it says what the holder has done with its last Grant, and asks what to
// do now. It may be repeated any number of times.
type Sync struct {
	Holder      Holder       `json:"holder"`
	Job         string       `json:"job,omitempty"`
	Stage       int          `json:"stage,omitempty"`
	Lease       Lease        `json:"lease,omitzero"`
	Presolved   Blob         `json:"plan,omitempty"`    // the outcome of preparing
	Greedy      *GreedyTeam  `json:"sketch,omitempty"`  // or of its first turn, if the job is huge
	Report      *tree.Report `json:"report,omitempty"`  // of searching; without a lease only its team and its bound count
	Fingerprint Hash         `json:"course,omitempty"`  // of the plan that the report is about
	Warm        Blob         `json:"warm,omitempty"`    // for the report's part
	Restart     Blob         `json:"restart,omitempty"` // proposed for that part
	Helpers     int          `json:"helpers,omitempty"` // threads that share the holder's work
	Failure     string       `json:"failure,omitempty"`
	Leaving     bool         `json:"leaving,omitempty"` // the holder hands back what is left and wants no more

	Declines []string `json:"declines,omitempty"` // jobs that the holder cannot work on for now; it gives back any lease in them
	Why      string   `json:"why,omitempty"`      // it has just declined this one
}

// Grant answers a Sync. Without a job the holder waits. Without a plan it prepares the job. With a lease it
// searches the subtree, and otherwise it looks for teams in the subtree's part.
type Grant struct {
	Job        string        `json:"job,omitempty"`
	Spec       Spec          `json:"spec,omitzero"`
	Lease      Lease         `json:"lease,omitzero"`
	Presolved  Blob          `json:"plan,omitempty"`
	Restarts   []Blob        `json:"restarts,omitempty"` // that extend the plan
	Subtree    tree.Subtree  `json:"subtree,omitzero"`
	Lent       tree.Packed   `json:"lent,omitempty"` // the lease's other subtrees
	Team       tree.Team     `json:"team,omitzero"`  // the part's best, since a broadcast may be lost
	Warm       Blob          `json:"warm,omitempty"`
	SyncWithin time.Duration `json:"sync_within"`
	BeatEvery  time.Duration `json:"beat_every,omitempty"` // for its worker's heartbeats

	Stage int      `json:"stage,omitempty"` // counts the job's changes between its two searches; a report holds only for its own
	First *Outcome `json:"first,omitempty"` // if set, it is the sequel to that which is to be prepared

	Pooled    bool  `json:"pooled,omitempty"`    // only a worker's first thread is to sync, and the others share its work
	AsBefore  bool  `json:"as_before,omitempty"` // the spec, the plan and the restarts are left out, and the subtree is the first of Lent
	HasGreedy bool  `json:"sketched,omitempty"`  // the job has a sketch
	Pairs     int64 `json:"pairs,omitempty"`     // in the plan
	Floor     int64 `json:"floor,omitempty"`     // the part's bound
	Leads     bool  `json:"leads,omitempty"`     // the holder does what only one in its part need do
}

// ShortestBeat is the time between heartbeats in a small cluster.
const ShortestBeat = 250 * time.Millisecond

// Heartbeat keeps a worker's leases alive, and says what it has done since it started.
type Heartbeat struct {
	Worker        string  `json:"id"`
	Threads       int     `json:"threads"`
	Busy          float64 `json:"busy"` // the share of them that has been at work in the last seconds
	Nodes         int64   `json:"nodes"`
	Closed        int64   `json:"closed"`         // subtrees searched to their end
	TeamsFound    int64   `json:"teams_found"`    // and broadcast
	TeamsReceived int64   `json:"teams_received"` // broadcasts of others that bettered its own team
	Gone          bool    `json:"gone,omitempty"` // this is its last
}

// TeamNews broadcasts a better team.
type TeamNews struct {
	Job   string    `json:"job"`
	Stage int       `json:"stage,omitempty"`
	Team  tree.Team `json:"team"`
}

// Notice tells all workers to sync early. Like a Call it is a hint, and losing it costs only time.
type Notice struct {
	Prepared bool   `json:"planned,omitempty"` // those without a lease: there is a new job in which to look for teams
	Ended    string `json:"ended,omitempty"`   // all who work on this job
}

// Call tells one holder to sync early: to take a lease, or as soon as it has a branch to give away.
type Call struct {
	Holder Holder `json:"holder"`
	Split  bool   `json:"split,omitempty"`

	Prove *PieceRequest `json:"errand,omitempty"` // for the worker as a whole, in place of the above
}
