// Package solver runs one search on this machine: on threads, by one of the paper's methods, or on an embedded cluster.
package solver

import (
	"context"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/joboptions"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

// Options says how to solve.
type Options struct {
	Job              client.Options
	Threads, Workers int
	DataDir          string   // if set, the proof is kept there, and goes on from there
	Off              []string // the techniques to go without
	Stats            bool
	Display          *show.Display
}

// WithTimeLimit is context.WithTimeout, except that 0 is no limit.
func WithTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(ctx, limit)
	}
	return context.WithCancel(ctx)
}

// Solve reads an instance and solves it. It obeys the time limit and Ctrl-C even while the input is stalled or still
// being read: if there is no team 0.6 seconds after either, it returns an unknown result and leaves the reading behind.
func Solve(ctx context.Context, o Options, read func() (*problem.Instance, error)) (*report.Report, error) {
	start := time.Now()
	ctx, cancel := WithTimeLimit(ctx, o.Job.TimeLimit)
	defer cancel()
	defer o.Display.Clear()
	var history history
	r, done := &report.Report{Name: o.Job.Name}, make(chan error, 1)
	go func(r *report.Report) {
		var err error
		if r.Instance, err = read(); err == nil {
			r.Result, err = o.search(ctx, r.Instance, func(p bnb.Progress) {
				p.Elapsed = time.Since(start)
				history.add(p)
				o.Display.Show(p)
			})
		}
		done <- err
	}(r)
	late := make(chan struct{})
	defer context.AfterFunc(ctx, func() { time.AfterFunc(600*time.Millisecond, func() { close(late) }) })()
	var err error
	select {
	case err = <-done:
	case <-late:
		if history.marks() == nil {
			r = &report.Report{Name: o.Job.Name, Instance: &problem.Instance{}, Result: bnb.Unknown(bnb.Stopped(ctx))}
		} else {
			err = <-done
		}
	}
	if err != nil {
		return nil, err
	}
	r.Result.Stats.Seconds, r.History = time.Since(start).Round(time.Microsecond).Seconds(), history.marks()
	r.Result.Assumptions = r.Instance.Assumptions // a data folder has those of its first run
	return r, nil
}

// Engine returns the job's options in the engine's terms, with those that only a search on this machine has.
func (o Options) Engine(progress func(bnb.Progress)) bnb.Options {
	options := joboptions.ForEngine(o.Job)
	options.Threads, options.Off, options.Stats, options.Progress = o.Threads, o.Off, o.Stats, progress
	return options
}

func (o Options) search(ctx context.Context, in *problem.Instance, progress func(bnb.Progress)) (*problem.Result, error) {
	options := o.Engine(progress)
	switch {
	case in.IsSeries() && o.Job.Method != "auto":
		return nil, exit.Usagef("--method %s is for the cheapest team alone; leave it out", o.Job.Method)
	case o.Workers > 0 || o.DataDir != "":
		return o.onCluster(ctx, in, options)
	case o.Job.Method == "auto":
		return bnb.Solve(ctx, in, options)
	}
	return paper.Solve(ctx, in, paper.Options{Options: options, Method: paper.Method(o.Job.Method), Initial: paper.Method(o.Job.Initial)})
}
