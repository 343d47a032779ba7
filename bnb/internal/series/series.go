// Package series answers the questions that take a series of searches: the least radius, alternative teams, and curves. It
// poses each search as an ordinary instance and hands it to [Series.Solve], which may run it in this process or on a
// cluster.
package series

import (
	"context"

	"github.com/muster/muster/problem"
)

// Series answers one question. The caller supplies the functions that do the searching and report on it.
type Series struct {
	// Solve runs one search.
	Solve func(context.Context, Step) (*problem.Result, error)
	// Assign shares the work among a given team, and returns the result with the given lower bound on the cost.
	Assign func(in *problem.Instance, team []int32, bound float64) (*problem.Result, error)
	// Show reports progress on the whole question. nodes counts all searches so far.
	Show func(objective, bound float64, nodes int64)
	// Stopped returns the reason to give for an answer that is not proved, such as the time limit or an interrupt.
	Stopped func(context.Context) problem.StopReason
	// Late reports whether the time is up even for the work that follows the last search.
	Late func() bool
	// LocalShare is set only if long searches run on a cluster, which stores them, so that running the series again resumes
	// them. It returns the context for a curve's brief searches. Those run locally and are not stored, so they must get only
	// a share of the time.
	LocalShare func(context.Context) (context.Context, context.CancelFunc)

	nodes int64
}

// Step is one search of a series.
type Step struct {
	Instance *problem.Instance
	Start    []string
	Target   *float64 // the search may stop once it knows whether the objective can be this low
	Gap      float64
	Brief    bool              // the search may give up after a short while
	Tick     func(nodes int64) // if set, it is called instead of showing the search's own progress
}

// solve runs one search, and adds its nodes to the total of the series.
func (s *Series) solve(ctx context.Context, step Step) (*problem.Result, error) {
	result, err := s.Solve(ctx, step)
	if err == nil {
		s.nodes += result.Stats.Nodes
	}
	return result, err
}

// solveOrFallBack is solve for a long search whose team is the answer. On a cluster that search may end without a team,
// because the upload took all the time or no worker came. So a brief search runs locally meanwhile, and its team is returned
// in that case.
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

// numbersByName maps each performer's name to its index in the instance.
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
