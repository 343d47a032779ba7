// Package api is what the coordinator's HTTP interface shares with its callers: the JSON types, the errors, the query
// parameters and what they change in an instance, and a [Caller] that retries through an election.
//
// Other programs rely on the JSON names and the parameters' names. Add to them, but never rename one.
package api

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// KeyHeader names a submission. Submitting again under the same key returns the same job.
const KeyHeader = "Idempotency-Key"

// Cluster lists the coordinators and the live workers.
type Cluster struct {
	Leader       string        `json:"leader"`
	Coordinators []Coordinator `json:"coordinators"`
	Workers      []Worker      `json:"workers"`
	Scale
	ExpiredLeases int64 `json:"expired_leases"` // in the cluster's whole life
}

// Scale is what an autoscaler needs.
type Scale struct {
	DesiredWorkers int `json:"desired_workers"`
}

// Coordinator is one coordinator.
type Coordinator struct {
	Address   string `json:"address"`
	Leader    bool   `json:"leader"`
	Reachable bool   `json:"reachable"` // the leader can reach it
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

// AboutContent reports whether the fault is with what was sent, and not with the cluster. The other files of a batch may
// then still be accepted.
func (e *Error) AboutContent() bool {
	return e.Code == http.StatusBadRequest || e.Code == http.StatusRequestEntityTooLarge
}

// Errorf returns an error with an HTTP status.
func Errorf(code int, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// The statuses of refusals.
const (
	NotFound = http.StatusNotFound
	Conflict = http.StatusConflict
	Full     = http.StatusTooManyRequests
)

// overLimit is the error with which package format refuses an input that is too large.
type overLimit interface {
	error
	TooLarge()
}

// Refuse returns an error that blames the request: with the status 413 if its body is too large, and otherwise 400.
func Refuse(err error) error {
	if limit, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return Errorf(http.StatusRequestEntityTooLarge, "this is over %d MiB, as sent or unpacked; raise the coordinator's --max-instance-mb", limit.Limit>>20)
	}
	if _, tooLarge := errors.AsType[overLimit](err); tooLarge {
		return Errorf(http.StatusRequestEntityTooLarge, "%v; or raise the coordinator's --max-instance-mb", err)
	}
	return Errorf(http.StatusBadRequest, "%v", err)
}

// Peer is a coordinator's answer about its own state. A coordinator that starts on an empty folder asks for it, to learn
// whether the cluster already exists. The leader asks for it too, to learn which formats the others read.
type Peer struct {
	History   bool `json:"history"`   // its log has more than the cluster's founding
	Committed bool `json:"committed"` // it leads, and has just committed an entry
	Format    int  `json:"format"`    // the newest format version that it reads; 0 from the first release
}

// Restored counts the jobs of a backup.
type Restored struct {
	Restored int `json:"restored"`
	Kept     int `json:"kept"` // jobs that the cluster already had, and that stay as they were
}

// JobPath returns the path of a job's status. The job's other routes are below it.
func JobPath(id string) string { return "/v1/jobs/" + url.PathEscape(id) }

// DeadlineText formats a time for a message, in a form that --until takes.
func DeadlineText(t time.Time) string {
	return strings.TrimSuffix(t.Format("2006-01-02T15:04:05"), ":00")
}

// DeletedNote is the note that client.Collect gives a job that the cluster no longer has.
const DeletedNote = "it was deleted"
