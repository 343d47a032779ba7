// Package bnb finds the cheapest team for an instance, and proves that it is, by branch and bound.
package bnb

import (
	"context"
	"time"

	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/local"
	"github.com/muster/muster/problem"
)

// Options tunes Solve. The zero value proves the optimum on all cores.
type Options struct {
	// Threads is the number of threads that search; 0 means runtime.GOMAXPROCS.
	Threads int
	// Seed varies the search. On one thread, the same seed gives the same result.
	Seed uint64
	// Gap stops the search once the lower bound is within this share of the team's cost, as in 0.01.
	Gap float64
	// Start names the members of a team to begin with. If they can do the work, the result is no worse;
	// if not, others are added to them.
	Start []string
	// Progress, if set, is called when the first team is known, then about ten times a second, and
	// at the end. It is called on the goroutine that called Solve.
	Progress func(Progress)
}

// Progress is the state of a search that has a team.
type Progress struct {
	Objective  float64 // cost of the best team so far
	LowerBound float64
	Explored   float64 // closed share of the tree, from 0 to 1
	Nodes      int64
	Elapsed    time.Duration
}

// Solve returns the cheapest team for the instance, or the shortage that rules out any team.
//
// When ctx ends, Solve returns the best team so far with its bound, and no error. The stop reason is
// then StopTimeLimit if a deadline passed, and StopInterrupted otherwise. An error means that the
// instance or the options are not valid. The instance must not change during the call.
func Solve(ctx context.Context, in *problem.Instance, options Options) (*problem.Result, error) {
	return local.Solve(ctx, in, engine.Settings{Seed: options.Seed, Gap: options.Gap}, options.Start, options.Threads, func(p local.Progress) {
		if options.Progress != nil {
			options.Progress(Progress(p))
		}
	})
}
