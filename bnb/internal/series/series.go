// Package series answers the questions that take many searches: the least radius, alternatives, and curves. It poses each
// search as an ordinary instance, and does not know where that is solved.
package series

import (
	"context"

	"github.com/muster/muster/problem"
)

// Series is what its owner does for it.
type Series struct {
	Solve func(context.Context, Step) (*problem.Result, error)
	// Assign returns the result of a given team, with a given bound on its cost.
	Assign  func(in *problem.Instance, team []int32, bound float64) (*problem.Result, error)
	Show    func(objective, bound float64, nodes int64)
	Stopped func(context.Context) problem.StopReason
	// Late reports whether the time is up even for the work that follows the last search.
	Late func() bool
	// LocalShare is set if long searches run elsewhere and are kept there, so that a repeat of the series goes on with them.
	// It returns the context for a curve's short searches, which are not kept and so must not take all the time.
	LocalShare func(context.Context) (context.Context, context.CancelFunc)

	nodes int64
}

// Step is one search.
type Step struct {
	Instance *problem.Instance
	Start    []string
	Target   *float64 // it may stop once it knows whether the objective can be that low
	Gap      float64
	Brief    bool              // it may give up after a short while
	Tick     func(nodes int64) // if set, takes the place of the search's own progress
}

func (s *Series) solve(ctx context.Context, step Step) (*problem.Result, error) {
	result, err := s.Solve(ctx, step)
	if err == nil {
		s.nodes += result.Stats.Nodes
	}
	return result, err
}

// solveOrFallBack is solve for a long search whose team is the answer. If that search runs elsewhere, it may end without a
// team, because the upload took all the time or no worker came. A short search runs here meanwhile, to stand in for it.
func (s *Series) solveOrFallBack(ctx context.Context, step Step) (*problem.Result, error) {
	if s.LocalShare == nil {
		return s.solve(ctx, step)
	}
	local, cancel := context.WithCancel(ctx)
	defer cancel()
	short, fallback := step, make(chan *problem.Result, 1)
	short.Brief, short.Tick = true, func(int64) {}
	go func() {
		result, _ := s.Solve(local, short) // the long search reports any error
		fallback <- result
	}()
	result, err := s.solve(ctx, step)
	cancel()
	if own := <-fallback; err == nil && result.Status == problem.Unknown && own != nil && own.Objective != nil {
		if own.Status != problem.Optimal {
			own.StopReason = result.StopReason
		}
		return own, nil
	}
	return result, err
}

// numbersByName returns the number of each performer, by name.
func numbersByName(in *problem.Instance) map[string]int32 {
	byName := make(map[string]int32, len(in.Performers))
	for i, p := range in.Performers {
		byName[p.Name] = int32(i)
	}
	return byName
}

func teamOf(names []string, byName map[string]int32) (team []int32) {
	for _, name := range names {
		team = append(team, byName[name])
	}
	return team
}

func namesOf(in *problem.Instance, team []int32) []string {
	names := []string{}
	for _, i := range team {
		names = append(names, in.Performers[i].Name)
	}
	return names
}
