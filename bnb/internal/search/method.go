package search

import (
	"context"

	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Method is a branch and bound that threads and workers can share out.
type Method interface {
	// Unused returns the techniques that the method goes without.
	Unused() technique.Set
	// Begin returns a first team and a first bound for a feasible part. It fails only if ctx ends.
	Begin(ctx context.Context, m *model.Model, seed uint64) (team []int32, bound int64, err error)
	// NewSearcher returns one thread's searcher. Those of different streams try different teams.
	NewSearcher(p *part.Shared, seed, stream uint64) Walker
}

// Walker searches subtrees in slices of work. See Searcher for what each call must do.
type Walker interface {
	Take(tree.Subtree)
	Run(work int64)
	Report() tree.Report
	Busy() bool
	Proved() bool
	Splittable() bool
	Drop()
	Release()
	Improve(work int64)
	Found() bool
	Restart() *part.Reduction
}

// Auto is the default method.
type Auto struct{}

// Unused is part of Method.
func (Auto) Unused() technique.Set { return 0 }

// Begin is part of Method.
func (Auto) Begin(ctx context.Context, m *model.Model, _ uint64) (team []int32, bound int64, err error) {
	if team = localsearch.Greedy(ctx, m, func(int32) bool { return false }); team == nil {
		return nil, 0, ctx.Err()
	}
	return team, part.FirstBound(m), nil
}

// NewSearcher is part of Method.
func (Auto) NewSearcher(p *part.Shared, seed, stream uint64) Walker {
	return New(p, seed, stream)
}
