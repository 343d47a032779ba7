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
	Assign  func(ctx context.Context, in *problem.Instance, team []int32, bound float64) (*problem.Result, error)
	Show    func(objective, bound float64, nodes int64)
	Stopped func(context.Context) problem.StopReason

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

// numbers returns the number of each performer, by name.
func numbers(in *problem.Instance) map[string]int32 {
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
