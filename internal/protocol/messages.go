// Package protocol defines the messages between workers and coordinators. Each thread of a worker sends a Sync and gets a
// Grant, again and again. The other messages are heartbeats, hints and the pieces of certificates.
//
// The ledger's log holds some of these types as JSON: never rename a key. That is why some keys have older names than their
// fields, such as "plan" for a presolved job and "sketch" for a greedy team.
package protocol

import (
	"time"

	"github.com/muster/muster/internal/tree"
)

// Version is the version of the messages. A worker whose version is lower than the leader's exits. One whose version is higher
// waits for the leader to be upgraded.
const Version = 3

// Holder is one thread of a worker. It holds at most one lease.
type Holder struct {
	Worker string `json:"worker"`
	Thread int    `json:"thread"`
}

// Lease names one turn of a lease, which lasts from a grant to the next report. Fence is the lease's number, and is never used
// for another lease. Turn counts the lease's accepted reports, so a report that comes late or twice is recognised.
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
	Presolved   Blob         `json:"plan,omitempty"`    // the outcome of preparing: the presolved job
	Greedy      *GreedyTeam  `json:"sketch,omitempty"`  // the outcome of the first turn of preparing a huge job
	Report      *tree.Report `json:"report,omitempty"`  // the outcome of searching; without a lease, only its team and its bound count
	Fingerprint Hash         `json:"course,omitempty"`  // of the presolved job that the report is about: see FingerprintOf
	Warm        Blob         `json:"warm,omitempty"`    // a warm start for the report's part: the cuts and pseudo-costs of its root
	Restart     Blob         `json:"restart,omitempty"` // a restart that the holder proposes for the report's part
	Prices      Blob         `json:"prices,omitempty"`  // prices and cells that the holder proposes for the report's part
	Follows     bool         `json:"follows,omitempty"` // the holder has followed the changes of that part's best team, and so needs no members
	Helpers     int          `json:"helpers,omitempty"` // the other threads of the worker that share the holder's work
	Failure     string       `json:"failure,omitempty"` // an error that fails the job, if the holder has a lease
	Leaving     bool         `json:"leaving,omitempty"` // the holder hands back what is left and wants no more

	Declines []string `json:"declines,omitempty"` // jobs that the holder cannot work on for now; it gives back any lease in them
	Why      string   `json:"why,omitempty"`      // the reason, if the holder has just declined Job
}

// Grant answers a Sync: it tells the holder what to do next. Its Kind method says what kind of work that is.
type Grant struct {
	Job        string        `json:"job,omitempty"`
	Spec       Spec          `json:"spec,omitzero"`
	Lease      Lease         `json:"lease,omitzero"`
	Presolved  Blob          `json:"plan,omitempty"`
	Restarts   []Blob        `json:"restarts,omitempty"` // those that extend the presolved job, in order
	Subtree    tree.Subtree  `json:"subtree,omitzero"`
	Lent       tree.Packed   `json:"lent,omitempty"`       // the lease's other subtrees
	Team       tree.Team     `json:"team,omitzero"`        // the part's best, since a broadcast may be lost
	Warm       Blob          `json:"warm,omitempty"`       // the warm start of the subtree's part, once a holder has uploaded one
	Prices     Blob          `json:"prices,omitempty"`     // the prices and cells of that part's present round
	Orders     []tree.Orders `json:"orders,omitempty"`     // for the holder and then for each of its helpers, once the part has a round
	SyncWithin time.Duration `json:"sync_within"`          // how long the holder may work or wait before it syncs again
	BeatEvery  time.Duration `json:"beat_every,omitempty"` // the time between the worker's heartbeats

	Stage int      `json:"stage,omitempty"` // how often the job has switched between its two searches; a report counts only in its own stage
	First *Outcome `json:"first,omitempty"` // the first search's outcome, if the holder is to prepare the second search

	Pooled    bool  `json:"pooled,omitempty"`     // only a worker's first thread is to sync, and the others share its work
	AsBefore  bool  `json:"as_before,omitempty"`  // Abridged has left out Spec, Presolved and Restarts, and packed Subtree as the first of Lent
	NeedsTeam bool  `json:"needs_team,omitempty"` // the sync was not taken, because it left out a team that the ledger lacks; nothing else is set
	HasGreedy bool  `json:"sketched,omitempty"`   // the job has a greedy team already
	Pairs     int64 `json:"pairs,omitempty"`      // the size of the presolved job, from which the worker estimates memory
	Floor     int64 `json:"floor,omitempty"`      // a lower bound on the whole part
	Leads     bool  `json:"leads,omitempty"`      // the holder does the work that only one searcher in a part need do: see bnb.Searcher.Lead
}

// ShortestBeat is the time between heartbeats in a small cluster.
const ShortestBeat = 250 * time.Millisecond

// Heartbeat keeps a worker's leases alive, and says what it has done since it started.
type Heartbeat struct {
	Worker        string  `json:"id"`
	Threads       int     `json:"threads"`
	Busy          float64 `json:"busy"` // the share of the threads that has been at work in the last seconds
	Nodes         int64   `json:"nodes"`
	Closed        int64   `json:"closed"`         // subtrees searched to their end
	TeamsFound    int64   `json:"teams_found"`    // better teams that the worker has found and broadcast
	TeamsReceived int64   `json:"teams_received"` // teams from other workers that were better than the worker's own
	Gone          bool    `json:"gone,omitempty"` // the worker is stopping, and this is its last heartbeat
}

// TeamNews tells of a better team. Workers send their gains to the leader, and the leader logs each change of the recorded team
// and broadcasts it under RecordedSubject.
type TeamNews struct {
	Job    string       `json:"job"`
	Stage  int          `json:"stage,omitempty"`
	Change *tree.Change `json:"change,omitempty"`
	Team   tree.Team    `json:"team,omitzero"` // in place of Change, in logs of formats 1 and 2
}

// RecordedSubject is the NATS subject on which workers hear the changes that the leader has recorded. It is among the subjects of
// calls, so the permissions that workers of format 2 needed are enough.
const RecordedSubject = "muster.calls.all"

// Notice tells all workers that a job has changed, so that the threads concerned sync early. Like a Call it is a hint, and
// losing it costs only time.
type Notice struct {
	Prepared bool   `json:"planned,omitempty"` // a job has been presolved, so threads without a lease can look for teams in it
	Ended    string `json:"ended,omitempty"`   // the ID of a job that is no longer active; work on it stops
}

// Call tells one holder to sync early: to take a lease, or as soon as it has a branch to give away.
type Call struct {
	Holder Holder `json:"holder"`
	Split  bool   `json:"split,omitempty"`

	Prove *PieceRequest `json:"errand,omitempty"` // if set, the call is to the worker as a whole, and Holder and Split are unused
}
