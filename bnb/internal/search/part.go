package search

import (
	"sync"
	"sync/atomic"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Part is what the searchers of one process share about a feasible model.
// Its best team has been verified by an integer flow, and only gets cheaper.
type Part struct {
	*model.Model
	off  technique.Set
	unit int64 // every team costs a multiple of this

	best atomic.Pointer[tree.Team]
	warm atomic.Pointer[Warm]

	isPlain   func() bool
	shape     func() *shape
	inherited []*lp.Row // cuts from before a restart

	verifying sync.Mutex
	verifier  *flow.Network
	scales    *flow.Scales // in its place, for a partial model
}

// Warm is what the root teaches, so that other searchers need not learn it again. It holds for any team.
type Warm struct {
	Cuts        []*lp.Row
	PseudoCosts []PseudoCost
}

// shape is the part as the tree sees it: its kinds, and whom including or excluding one takes along (see
// presolve.Precedence). Stored subtrees and cuts are sound only under the shape that they were made for.
type shape struct {
	*model.Kinds
	real           *model.Kinds // without stand-ins
	betters, worse model.Lists
	dense          bool // a tableau is the faster LP
	binds          bool
}

// NewPart returns a part whose best team is the given one, which must be feasible.
func NewPart(m *model.Model, first tree.Team, off technique.Set) *Part {
	p := &Part{Model: m, off: off, unit: m.CostUnit()}
	p.best.Store(&first)
	p.isPlain = sync.OnceValue(func() bool { return isPlain(m, p.unit) })
	p.shape = sync.OnceValue(func() *shape {
		kinds := m.Kinds(!off.Has(technique.Kinds))
		betters := model.NewLists(0, 0)
		if !off.Has(technique.Precedence) {
			betters = presolve.Precedence(kinds.Model)
		}
		all := kinds.WithStandIns()
		for betters.Len() < all.M() {
			betters.Close()
		}
		return &shape{all, kinds, betters, betters.Transpose(all.M()), suitsTableau(all.Model, off), m.Binds()}
	})
	return p
}

// Best returns the cheapest team known.
func (p *Part) Best() tree.Team { return *p.best.Load() }

// Offer makes a team the best, if it is cheaper and passes Verify. It reports whether it did.
func (p *Part) Offer(team tree.Team) bool {
	return team.Cost < p.Best().Cost && p.Verify(team) && p.keep(team)
}

// keep makes a verified team the best, if it is cheaper.
func (p *Part) keep(team tree.Team) bool {
	for {
		best := p.best.Load()
		if team.Cost >= best.Cost || p.best.CompareAndSwap(best, &team) {
			return team.Cost < best.Cost
		}
	}
}

// Verify reports whether a team does the work, meets the terms, and has the objective that it says.
func (p *Part) Verify(team tree.Team) bool {
	members := team.Members()
	if len(members) > 0 && members[len(members)-1] >= p.M() {
		return false
	}
	verified, valid := p.rate(team.Part, members, team.Cost+1)
	return valid && verified.Cost == team.Cost
}

// rate returns some members as a team, and whether it is valid and its objective is below the given one.
func (p *Part) rate(number int, members []int32, below int64) (team tree.Team, valid bool) {
	if p.CostOf(members) >= below || !p.Affords(members) {
		return team, false
	}
	team = tree.NewTeam(number, p.M(), members, p.CostOf(members))
	p.verifying.Lock()
	defer p.verifying.Unlock()
	if !p.Partial() {
		return team, p.assign(team).Missing() == 0
	}
	if p.scales == nil {
		p.scales = flow.NewScales(p.Model)
	}
	team.Cost, valid = p.scales.Objective(members)
	return team, valid && team.Cost < below
}

// assign gives a team as much work as it can do. The caller holds the lock for as long as it reads the network.
func (p *Part) assign(team tree.Team) *flow.Network {
	if p.verifier == nil {
		p.verifier = flow.New(p.Model)
	}
	p.verifier.Become(func(i int32) bool { return team.Has(i) || p.Required[i] })
	p.verifier.Fill()
	return p.verifier
}

// Warm returns what the root taught, or nil if no root has been finished.
func (p *Part) Warm() *Warm { return p.warm.Load() }

// SetWarm keeps what a root taught, unless the part has that already.
func (p *Part) SetWarm(warm *Warm) { p.warm.CompareAndSwap(nil, warm) }

// suitsTableau reports whether a dense tableau beats the revised form, whose pivots cost as the pairs do. It has a column for
// each performer, and a row for each that is fractional, of whom there are seldom more than tasks.
func suitsTableau(m *model.Model, off technique.Set) bool {
	const small, perPair, mostCells = 500_000, 20, 4_000_000
	cells := int64(m.M()) * int64(min(m.M(), m.N()))
	if off.Has(technique.Revised) {
		return cells <= 10*mostCells // beyond which memory would run out
	}
	return !off.Has(technique.Tableau) && cells <= min(small+perPair*int64(m.Pairs()), mostCells)
}

// eager reports whether the techniques that pay only on large parts, or in long proofs, are to be used from the start.
func (p *Part) eager() bool { return p.off.Has(technique.Restraint) }
