package client

import (
	"cmp"
	"fmt"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// Limits say when a job stops. A field that is zero sets no limit.
type Limits struct {
	TimeLimit time.Duration // counts only while the job has a worker
	Until     time.Time     // a deadline by the clock
}

// Options are a job's settings. With the zero value, the job runs until it has proved the optimum.
type Options struct {
	Name   string // shown in lists
	ReadAs string // how the instance's file was understood, shown beside the name
	// Settings says what was done to the instance before it was submitted, as in "radius 4km; exclude Priya". It is shown with the
	// job, and does not go into its ID.
	Settings string
	Key      string // tells apart jobs that are otherwise the same
	Priority int    // jobs of higher priority are served first
	Notify   string // a URL to which the job's status is posted when it ends; the coordinators must allow its host
	Limits

	// Gap, Seed, Start and Target mean what they do in bnb.Options.
	Gap    float64
	Seed   uint64
	Start  []string
	Target *float64

	// Method is "auto", which is the default, or "paper-bnb". Initial is as in paper.Options.
	Method, Initial string
}

// path returns the path and query to which an instance is posted. They go into the job's ID, and so must never change
// for the same options.
func (o Options) path(in *problem.Instance) string {
	o.ReadAs, o.Method = fmt.Sprintf("%.240s", o.ReadAs), cmp.Or(o.Method, "auto")
	return "/v1/jobs?" + api.OptionParameters(&o).With(api.QuestionParameters(&in.Question, &in.AllowUnassigned)).Encode()
}
