package part

import (
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
)

// Shape is a part as the LP and the tree see it: identical performers are one kind, and where work may stay undone each
// task has a stand-in. Every searcher derives the shape from the model again. Stored subtrees and cuts are sound only under
// the shape that they were made for, so a change to these rules needs a new format version.
type Shape struct {
	*model.Kinds              // the real kinds, and then the stand-ins
	RealKinds    *model.Kinds // without the stand-ins

	// Including any member of kind k includes all of Better.Of(k), and excluding any excludes all of Worse.Of(k).
	// See presolve.Precedence.
	Better, Worse model.Lists

	Dense         bool // a dense tableau is the faster form of the LP
	CapacityBinds bool // some performer can do more than its capacity allows
}

// Shape returns the part's shape, which is worked out at the first call.
func (p *Shared) Shape() *Shape { return p.shape() }

func newShape(m *model.Model, kinds *model.Kinds, off technique.Set) *Shape {
	better := model.NewLists(0, 0)
	if !off.Has(technique.Precedence) {
		better = presolve.Precedence(kinds.Model)
	}
	all := kinds.WithStandIns()
	for better.Len() < all.M() {
		better.Close()
	}
	return &Shape{
		Kinds: all, RealKinds: kinds, Better: better, Worse: better.Transpose(all.M()),
		Dense: suitsTableau(all.Model, off), CapacityBinds: m.Binds(),
	}
}

// suitsTableau reports whether a dense tableau is faster than the revised simplex. A tableau's pivot costs as much as its cells,
// and a revised pivot about as much as the model's pairs. A tableau has a column for each performer, and a row for each
// fractional performer, of whom there are seldom more than there are tasks.
func suitsTableau(m *model.Model, off technique.Set) bool {
	const small, perPair, mostCells = 500_000, 20, 4_000_000
	cells := int64(m.M()) * int64(min(m.M(), m.N()))
	if off.Has(technique.Revised) {
		return cells <= 10*mostCells // beyond which memory would run out
	}
	return !off.Has(technique.Tableau) && cells <= min(small+perPair*int64(m.Pairs()), mostCells)
}
