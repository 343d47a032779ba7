// Package api is the coordinator's HTTP interface: its JSON, its query parameters, and a client.
// Programs rely on the names here: add, but never rename.
package api

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/adjust"
	"github.com/muster/muster/internal/text"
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
}

// Active reports whether the job is queued or running.
func (s Status) Active() bool { return s.State == "queued" || s.State == "running" }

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
}

// Coordinator is one coordinator.
type Coordinator struct {
	Address string `json:"address"`
	Leader  bool   `json:"leader"`
}

// Worker is one worker, with what it has done since it started.
type Worker struct {
	ID            string `json:"id"`
	Threads       int    `json:"threads"`
	Leases        int    `json:"leases"`
	Nodes         int64  `json:"nodes"`
	Closed        int64  `json:"closed"`
	TeamsFound    int64  `json:"teams_found"`
	TeamsReceived int64  `json:"teams_received"`
}

// Error is the body of every answer that is not a success.
type Error struct {
	Code    int    `json:"-"` // the HTTP status
	Message string `json:"error"`
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an error with an HTTP status.
func Errorf(code int, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// KeyHeader names a submission. Submitting again under the same key returns the same job.
const KeyHeader = "Idempotency-Key"

// Submission is what goes with an instance in POST /v1/jobs.
type Submission struct {
	Key             string
	Name            string
	TimeLimit       time.Duration
	Gap             float64
	Seed            uint64
	Method, Initial string
	Format          format.Format
	adjust.Changes
}

// query holds what a client sends beside an instance that it has read and changed itself.
func (s Submission) query() url.Values {
	return url.Values{
		"name": {s.Name}, "time_limit": {s.TimeLimit.String()}, "gap": {strconv.FormatFloat(s.Gap, 'g', -1, 64)},
		"seed": {strconv.FormatUint(s.Seed, 10)}, "allow_unassigned": {strconv.FormatBool(s.AllowUnassigned)},
		"method": {s.Method}, "initial": {s.Initial},
	}
}

// ParseSubmission reads the query of POST /v1/jobs. An unknown parameter is an error.
func ParseSubmission(query url.Values) (s Submission, err error) {
	type parameter struct {
		expected string
		set      func(string) error
	}
	within := func(ok bool, err error) error {
		if !ok {
			return errors.ErrUnsupported
		}
		return err
	}
	flag := func(into *bool) parameter {
		return parameter{"true or false", func(v string) (err error) { *into, err = strconv.ParseBool(v); return err }}
	}
	word := func(into *string) parameter {
		return parameter{set: func(v string) error { *into = v; return nil }}
	}
	names := func(into *[]string) parameter {
		return parameter{set: func(v string) error { *into = append(*into, v); return nil }}
	}
	parameters := map[string]parameter{
		"name":   word(&s.Name),
		"format": {set: func(v string) error { s.Format = format.Format(v); return nil }},
		"method": word(&s.Method), "initial": word(&s.Initial),
		"time_limit": {"a duration such as 90s", func(v string) (err error) {
			s.TimeLimit, err = time.ParseDuration(v)
			return within(s.TimeLimit >= 0, err)
		}},
		"gap": {"a share from 0 to below 1", func(v string) (err error) {
			s.Gap, err = strconv.ParseFloat(v, 64)
			return within(s.Gap >= 0 && s.Gap < 1, err)
		}},
		"seed": {"a whole number", func(v string) (err error) { s.Seed, err = strconv.ParseUint(v, 10, 64); return err }},
		"capacity": {"a whole number", func(v string) error {
			n, err := strconv.Atoi(v)
			s.Capacity = &n
			return err
		}},
		"require": names(&s.Require), "exclude": names(&s.Exclude),
		"unit_cost": flag(&s.UnitCost), "allow_unassigned": flag(&s.AllowUnassigned),
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		p, known := parameters[name]
		if !known {
			return s, fmt.Errorf("unknown parameter %q%s", name, text.Suggest(name, maps.Keys(parameters)))
		}
		for _, value := range query[name] {
			if p.set(value) != nil {
				return s, fmt.Errorf("the parameter %s is %q; use %s", name, value, p.expected)
			}
		}
	}
	return s, nil
}
