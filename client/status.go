package client

import (
	"time"

	"github.com/muster/muster/problem"
)

// Status is the state of a job.
type Status struct {
	ID         string   `json:"id"`
	Name       string   `json:"name"`
	State      string   `json:"state"`
	Objective  *float64 `json:"objective"` // nil until there is a team
	LowerBound float64  `json:"lower_bound"`
	Explored   float64  `json:"explored"` // the share of the search tree that is finished, from 0 to 1
	Open       int      `json:"open"`     // subtrees not closed, leased ones included
	Workers    int      `json:"workers"`  // how many workers hold a lease on the job, or improve its team and bound
	Nodes      int64    `json:"nodes"`
	Seconds    float64  `json:"seconds"`        // of running time
	Note       string   `json:"note,omitempty"` // why the job waits, or how it ended

	Notice     string             `json:"notice,omitempty"`  // with Options.Notify: "pending", "sent", or "failed: " and why
	ReadAs     string             `json:"read_as,omitempty"` // how the instance's file was understood
	Status     problem.Status     `json:"status"`            // of the job's result so far
	Minimised  problem.Measure    `json:"minimised"`         // what the objective and the bound measure
	StopReason problem.StopReason `json:"stop_reason"`
	Priority   int                `json:"priority"`
	TimeLimit  float64            `json:"time_limit,omitempty"` // seconds of running time
	Until      time.Time          `json:"until,omitzero"`
	Submitted  time.Time          `json:"submitted"`

	// Activity and GapPerMinute are set while a running job's proof is out of reach: see [problem.Progress].
	Activity     string  `json:"activity,omitempty"`
	GapPerMinute float64 `json:"gap_per_minute,omitempty"`

	// Asked says what the job asks, and what was done to its instance, as in "the most work with at most 5 members; radius 4km".
	Asked string `json:"asked,omitempty"`
	// Priced says that some performer costs other than 1. Size is then the number of members, or 0 if that is not known.
	Priced bool `json:"priced,omitempty"`
	Size   int  `json:"size,omitempty"`
	// Undone counts the units that no team can do, and that are left unassigned because the job allows that.
	Undone int64 `json:"undone,omitempty"`
	// Geographic says that every task has a latitude and a longitude, so that the result can be had as GeoJSON.
	Geographic bool `json:"geographic,omitempty"`

	// Assumed has the assumptions under which the job's file was read, one on each line. Its result has them as a list.
	Assumed string `json:"assumed,omitempty"`

	// NoticeError says why the last try to post the notice failed. It is set only while Notice is "pending".
	NoticeError string `json:"notice_error,omitempty"`
}

// Active reports whether the job is queued or running.
func (s Status) Active() bool { return s.State == "queued" || s.State == "running" }

// Ended reports whether the job is done, cancelled or failed.
func (s Status) Ended() bool { return !s.Active() && s.State != "paused" }

// Progress returns the job's progress in the form that bnb.Solve reports. It returns false if the job has no team yet.
func (s Status) Progress() (problem.Progress, bool) {
	if s.Objective == nil {
		return problem.Progress{}, false
	}
	return problem.Progress{
		Objective: *s.Objective, LowerBound: s.LowerBound, Explored: s.Explored, Nodes: s.Nodes,
		Elapsed: time.Duration(s.Seconds * float64(time.Second)), Activity: s.Activity, GapPerMinute: s.GapPerMinute,
	}, true
}
