package paper

import (
	"context"
	"slices"
	"time"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Engine returns BranchAndBound in the form that muster's threads and workers run. It is a value for
// bnb.Options.Engine.
func (o Options) Engine() search.Method { return branchAndBound{o.Initial} }

type branchAndBound struct{ initial Method }

// Unused turns off all the engine's techniques, such as presolve, because the paper has none of them.
func (branchAndBound) Unused() technique.Set { return technique.All }

// Begin finds a first team by solving (12)-(15) on all rows, and returns it with the bound L2.
func (b branchAndBound) Begin(ctx context.Context, m *model.Model, seed uint64) (team []int32, bound int64, err error) {
	r := &run{matrix: newMatrix(m), ctx: ctx, options: Options{Initial: b.initial}}
	if r.options.Seed = seed; r.potentials() == nil {
		return nil, 0, ctx.Err()
	}
	return r.team(r.record), int64(r.l2()), nil
}

func (b branchAndBound) NewSearcher(p *part.Shared, seed, _ uint64) search.Walker {
	a := newMatrix(p.Model)
	return &brancher{part: p, table: newTable(a, a.initialPoint(b.initial, seed))}
}

// brancher is the paper's branch and bound, as a search.Walker. The node at depth d decides on the d-th optional row. The
// search is depth first, and tries excluding the row before including it.
//
// A node is closed if its bound L2 is no better than the record, or if the rows that are not excluded cannot take all the
// columns, which (12)-(15) tells. If they can, the solution of (12)-(15) is offered as a team.
type brancher struct {
	*table
	part *part.Shared

	busy    bool
	subtree tree.Subtree // what is left to search; the rows that its path excludes are out of the table
	bounded bool         // whether subtree.Bound already includes the current node's L2

	found                 bool
	visited, reportedWork int64
}

func (b *brancher) Take(subtree tree.Subtree) {
	subtree.Path = slices.Clone(subtree.Path)
	b.busy, b.subtree = true, subtree
	b.bounded = false
	for depth, i := range b.optional {
		b.setOut(i, depth < len(subtree.Path) && !subtree.Path[depth].Include)
	}
}

func (b *brancher) Run(work int64) {
	for limit := b.work + work; b.busy && b.work < limit; {
		if !b.bounded {
			b.subtree.Bound, b.bounded = max(b.subtree.Bound, b.nodeL2()), true
		}
		if b.subtree.Bound < b.part.Best().Cost {
			if !b.solve(limit) {
				return
			}
			if b.objective == 0 {
				b.offer(b.team(b.point()))
			}
		}
		b.visited++
		if depth := len(b.subtree.Path); b.subtree.Bound < b.part.Best().Cost && b.objective == 0 && depth < len(b.optional) {
			b.subtree.Path = append(b.subtree.Path, tree.Step{Performer: b.optional[depth], Pending: true, Bound: b.subtree.Bound})
			b.setOut(b.optional[depth], true)
		} else {
			b.backtrack()
		}
		b.bounded = false
	}
}

// nodeL2 returns the bound L2 at the current node: the included rows, plus the fewest undecided rows that make up the
// missing capacity.
func (b *brancher) nodeL2() int64 {
	included, capacity, decided := 0, b.requiredCapacity, int32(none)
	for _, step := range b.subtree.Path {
		if decided = step.Performer; step.Include {
			included, capacity = included+1, capacity+b.Capacity[decided]
		}
	}
	b.work += 2 * int64(len(b.optional))
	return int64(included + b.fewestRows(int64(b.N())-capacity, decided))
}

func (b *brancher) offer(team []int32) {
	if best := b.part.Best(); int64(len(team)) < best.Cost {
		b.found = b.part.OfferMembers(team) > 0 || b.found
	}
}

// backtrack moves to the deepest branch that is still to be searched, which includes a row that the path excluded. If there
// is none, the subtree is done.
func (b *brancher) backtrack() {
	path := b.subtree.Path
	for depth := len(path) - 1; depth >= 0; depth-- {
		step := &path[depth]
		if b.setOut(step.Performer, false); step.Pending {
			step.Include, step.Pending = true, false
			b.subtree.Path, b.subtree.Bound = path[:depth+1], step.Bound
			return
		}
	}
	b.busy = false
}

func (b *brancher) Report() tree.Report {
	r := tree.Report{Team: b.part.Best(), Nodes: b.visited, Work: b.work - b.reportedWork}
	if b.visited, b.reportedWork = 0, b.work; b.busy {
		r.Rest = new(b.subtree.Raised(0))
	}
	return r
}

func (b *brancher) Found() (found bool) {
	found, b.found = b.found, false
	return found
}

func (b *brancher) Restart() *part.Reduction { return nil }
func (b *brancher) Proved() bool             { return false }
func (b *brancher) Drop()                    { b.busy = false }
func (b *brancher) Release()                 { b.busy = false }
func (b *brancher) Busy() bool               { return b.busy }
func (b *brancher) Splittable() bool         { return b.busy && b.subtree.Splittable() }

// Improve only waits for a subtree, since the paper has no local search.
func (b *brancher) Improve(int64) { time.Sleep(time.Millisecond) }
