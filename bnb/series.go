package bnb

import (
	"context"
	"time"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/series"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Curve returns the least undone weight, or with LeastRadius the least radius, for each size of team up to the one that does
// all that can be done, or up to MaxTeam. For undone weight, every size first gets a greedy team. Then each size gets a short
// search before any gets a long one. When ctx ends, Curve returns the points so far. Progress is that of the point being searched.
func Curve(ctx context.Context, in *problem.Instance, options Options) (*problem.Curve, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	r, release := newRun(ctx, options)
	defer release()
	return r.series().Curve(ctx, in, options.Gap)
}

// briefWork is the work of a short search in a series. It takes about a second.
const briefWork = 400_000_000

func (r run) series() *series.Series {
	s := &series.Series{Solve: r.step, Assign: r.assign, Stopped: Stopped, Late: func() bool { return r.finishing.Err() != nil }}
	s.Show = func(objective, bound float64, nodes int64) {
		if r.Progress != nil {
			r.Progress(Progress{Objective: objective, LowerBound: bound, Nodes: nodes, Elapsed: time.Since(r.start)})
		}
	}
	if r.Delegate != nil {
		s.LocalShare = firstThird
	}
	return s
}

// firstThird returns a context that ends once a third of the time to the deadline has passed, if there is a deadline.
func firstThird(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, limited := ctx.Deadline(); limited {
		return context.WithTimeout(ctx, time.Until(deadline)/3)
	}
	return context.WithCancel(ctx)
}

// step runs one search of a series: a short one here, and a long one through Delegate if that is set.
func (r run) step(ctx context.Context, s series.Step) (*problem.Result, error) {
	if r.Start, r.Target, r.Gap = s.Start, s.Target, s.Gap; s.Tick != nil && r.Progress != nil {
		r.Progress = func(p Progress) { s.Tick(p.Nodes) }
	}
	switch {
	case s.Brief && r.Delegate != nil:
		r.Threads = 1
		fallthrough
	case s.Brief:
		return r.solve(ctx, s.Instance, briefWork)
	case r.Delegate != nil:
		return r.Delegate(ctx, s.Instance, r.Options)
	}
	return r.solve(ctx, s.Instance, 0)
}

// assign returns the result for a given team that can do the work. It does not swap members for a better plan.
func (r run) assign(in *problem.Instance, team []int32, bound float64) (*problem.Result, error) {
	job, err := NewJob(in)
	if err != nil {
		return nil, err
	}
	presolved := &Presolved{chosen: team}
	if in.AllowUnassigned {
		presolved.missing = flow.NewWeighted(job.model.Model).Undone(func(int32) bool { return true })
	}
	sum := tree.Summary{Cost: model.Sum(job.model.Prices, team), Bound: decimal.Floor(decimal.Exact(bound), job.Places())}
	return job.Answer(r.finishing, Outcome{Plan: presolved, Summary: sum, Work: -1})
}
