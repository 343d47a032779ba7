// Package api is the coordinator's HTTP interface: its JSON, its query parameters, and a client.
// Programs rely on the names here: add, but never rename.
package api

import (
	"fmt"
	"net/http"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/problem"
)

// Status is the state of a job.
type Status struct {
	ID         string   `json:"id"`
	Name       string   `json:"name"`
	State      string   `json:"state"`
	Objective  *float64 `json:"objective"` // nil until there is a team
	LowerBound float64  `json:"lower_bound"`
	Explored   float64  `json:"explored"` // closed share of the tree
	Open       int      `json:"open"`     // subtrees not closed, leased ones included
	Workers    int      `json:"workers"`  // that hold a lease
	Nodes      int64    `json:"nodes"`
	Seconds    float64  `json:"seconds"`        // of running time
	Note       string   `json:"note,omitempty"` // why it waits, or how it ended

	ReadAs     string             `json:"read_as,omitempty"` // how its file was understood
	Status     problem.Status     `json:"status"`            // of its result so far
	StopReason problem.StopReason `json:"stop_reason"`
	Priority   int                `json:"priority"`
	TimeLimit  float64            `json:"time_limit,omitempty"` // seconds of running time
	Until      time.Time          `json:"until,omitzero"`
	Submitted  time.Time          `json:"submitted"`
}

// Active reports whether the job is queued or running.
func (s Status) Active() bool { return s.State == "queued" || s.State == "running" }

// Ended reports whether the job is done, cancelled or failed.
func (s Status) Ended() bool { return !s.Active() && s.State != "paused" }

// Progress returns the status in the library's terms, and whether the job has a team.
func (s Status) Progress() (bnb.Progress, bool) {
	if s.Objective == nil {
		return bnb.Progress{}, false
	}
	return bnb.Progress{
		Objective: *s.Objective, LowerBound: s.LowerBound, Explored: s.Explored, Nodes: s.Nodes,
		Elapsed: time.Duration(s.Seconds * float64(time.Second)),
	}, true
}

// Cluster lists the coordinators and the live workers.
type Cluster struct {
	Leader       string        `json:"leader"`
	Coordinators []Coordinator `json:"coordinators"`
	Workers      []Worker      `json:"workers"`
	Scale
	ExpiredLeases int64 `json:"expired_leases"` // ever
}

// Scale is what an autoscaler needs.
type Scale struct {
	DesiredWorkers int `json:"desired_workers"`
}

// Coordinator is one coordinator.
type Coordinator struct {
	Address   string `json:"address"`
	Leader    bool   `json:"leader"`
	Reachable bool   `json:"reachable"` // from the leader
}

// Role returns "leader", "follower" or "unreachable".
func (c Coordinator) Role() string {
	switch {
	case c.Leader:
		return "leader"
	case c.Reachable:
		return "follower"
	}
	return "unreachable"
}

// Worker is one worker, with what it has done since it started.
type Worker struct {
	ID            string  `json:"id"`
	Threads       int     `json:"threads"`
	Busy          float64 `json:"busy"` // the share of its threads at work
	Leases        int     `json:"leases"`
	Nodes         int64   `json:"nodes"`
	Closed        int64   `json:"closed"`
	TeamsFound    int64   `json:"teams_found"`
	TeamsReceived int64   `json:"teams_received"`
}

// Error is the body of every answer that is not a success.
type Error struct {
	Code    int    `json:"-"` // the HTTP status
	Message string `json:"error"`
}

func (e *Error) Error() string { return e.Message }

// AboutContent reports whether the fault is with what was sent, so that other files may still do.
func (e *Error) AboutContent() bool {
	return e.Code == http.StatusBadRequest || e.Code == http.StatusRequestEntityTooLarge
}

// Errorf returns an error with an HTTP status.
func Errorf(code int, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// Peer is what a coordinator tells one that starts on an empty folder.
type Peer struct {
	History   bool `json:"history"`   // its log has more than the cluster's founding
	Committed bool `json:"committed"` // it leads, and has just committed an entry
}

// Restored counts the jobs of a backup.
type Restored struct {
	Restored int `json:"restored"`
	Kept     int `json:"kept"` // as they were in the cluster
}
