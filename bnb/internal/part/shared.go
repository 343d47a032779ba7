// Package part holds what is known about one part of a job. A part is a piece of the presolved model that shares no task,
// performer or limit with the other pieces, so its best team can be found on its own.
//
// A [Prepared] part is a plain value that can be stored. A [Shared] part is the form that searchers work on together.
package part

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Shared is a feasible part as the searchers of one process share it. Its methods may be called from any goroutine.
// Its best team has always passed the evaluator, and its cost never rises.
type Shared struct {
	*model.Model
	Off       technique.Set // the techniques that its searchers go without
	Unit      int64         // every team's objective is a multiple of this
	Evaluator evaluate.Evaluator
	Inherited []*lp.Row // cuts that were found before the restart that made this part, with a term for each performer

	// InWindows is how many members the searchers of this process have in their windows now, counting overlaps.
	InWindows atomic.Int64

	changing sync.Mutex // held by whoever replaces best
	firstOn  []int32    // scratch for splitting a move, by task; guarded by changing

	best       atomic.Pointer[tree.Team]
	prices     atomic.Pointer[Prices]
	warm       atomic.Pointer[WarmStart]
	shape      func() *Shape
	plainCover func() bool
}

// New returns a part whose best team is the given one, which must be valid.
func New(m *model.Model, first tree.Team, off technique.Set) *Shared {
	p := &Shared{Model: m, Off: off, Unit: m.CostUnit(), Evaluator: evaluate.For(m)}
	p.best.Store(&first)
	p.shape = sync.OnceValue(func() *Shape { return newShape(m, m.Kinds(!off.Has(technique.Kinds)), off) })
	p.plainCover = sync.OnceValue(func() bool { return isPlainCover(m, p.Unit) })
	return p
}

// BelowTarget returns a part in which only teams below the target count. Until one is found, its best team is a
// placeholder with no members, whose cost is the target. The caller chooses the kinds, and there is no precedence among them.
func BelowTarget(m *model.Model, kinds *model.Kinds, target int64) *Shared {
	p := New(m, tree.Team{Cost: target}, technique.Precedence)
	p.shape = sync.OnceValue(func() *Shape { return newShape(m, kinds, p.Off) })
	return p
}

// Best returns the cheapest team known.
func (p *Shared) Best() tree.Team { return *p.best.Load() }

// OfferMembers makes the given members the best team, if they are a valid team and a cheaper one.
// It returns how much cheaper, or 0 if the best team stays as it was.
func (p *Shared) OfferMembers(members []int32) (gain int64) {
	was := p.Best()
	if p.CostOf(members) >= was.Cost { // the objective is at least the cost, so this spares a flow
		return 0
	}
	objective, valid := p.Evaluator.Objective(members)
	if !valid {
		return 0
	}
	return p.keepIfCheaper(tree.NewTeam(was.Part, p.M(), members, objective))
}

func (p *Shared) keepIfCheaper(verified tree.Team) (gain int64) {
	p.changing.Lock()
	defer p.changing.Unlock()
	if gain = p.Best().Cost - verified.Cost; gain > 0 {
		p.best.Store(&verified)
	}
	return max(gain, 0)
}

// Verify reports whether a team is valid for this part, and has the objective that it claims.
func (p *Shared) Verify(team tree.Team) bool {
	members := team.Members()
	if len(members) > 0 && members[len(members)-1] >= p.M() || p.CostOf(members) > team.Cost {
		return false
	}
	objective, valid := p.Evaluator.Objective(members)
	return valid && objective == team.Cost
}

// CostAtLeast turns a bound that counts in multiples of Unit into the least objective that a team can have under that bound.
// For example, a bound of 3.2 with a Unit of 5 gives 20. The result is never above the best team's objective.
func (p *Shared) CostAtLeast(bound float64) int64 {
	return int64(math.Ceil(min(max(bound, 0), float64(p.Best().Cost/p.Unit)))) * p.Unit
}

// Eager reports whether the techniques that pay only on large parts, or in long proofs, are to be used from the start.
// Tests ask for that, so that small instances reach those techniques too.
func (p *Shared) Eager() bool { return p.Off.Has(technique.Restraint) }

// IsPlainCover reports whether the part is a set cover with equal costs: no capacity binds, no task needs a second
// performer, and there are no limits or weights.
func (p *Shared) IsPlainCover() bool { return p.plainCover() }

func isPlainCover(m *model.Model, unit int64) bool {
	for j := range m.N() {
		if m.Copies(j) > 1 {
			return false
		}
	}
	for i, cost := range m.Cost {
		if cost != unit && !m.Required[i] {
			return false
		}
	}
	return !m.Binds() && !m.Coupled()
}
