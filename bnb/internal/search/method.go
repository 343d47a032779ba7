package engine

import (
	"context"

	"github.com/muster/muster/internal/engine/lagrange"
	"github.com/muster/muster/internal/engine/localsearch"
	"github.com/muster/muster/internal/engine/model"
	"github.com/muster/muster/internal/engine/search"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/tree"
)

// Method is a branch and bound that threads and workers can share out.
type Method interface {
	// Unused returns the techniques that it goes without.
	Unused() technique.Set
	// Begin returns a first team and a first bound for a feasible part. It fails only if ctx ends.
	Begin(ctx context.Context, m *model.Model, seed uint64) (team []int32, bound int64, err error)
	// NewSearcher returns one thread's searcher. Those of different streams try different teams.
	NewSearcher(part *search.Part, seed, stream uint64) Searcher
}

// Searcher searches subtrees in slices of work. See search.Searcher for what each call must do.
type Searcher interface {
	Take(tree.Subtree)
	Run(work int64)
	Report() tree.Report
	Busy() bool
	Splittable() bool
	Drop()
	Rest()
	Improve(work int64)
	Found() bool
}

// auto is the default method.
type auto struct{}

func (auto) Unused() technique.Set { return 0 }

func (auto) Begin(ctx context.Context, m *model.Model, _ uint64) (team []int32, bound int64, err error) {
	if team = localsearch.Greedy(ctx, m, func(int32) bool { return false }); team == nil {
		return nil, 0, ctx.Err()
	}
	return team, m.RoundUp(lagrange.Floor(m)), nil
}

func (auto) NewSearcher(part *search.Part, seed, stream uint64) Searcher {
	return search.New(part, seed, stream)
}

func (s Settings) method() Method {
	if s.Method == nil {
		return auto{}
	}
	return s.Method
}
