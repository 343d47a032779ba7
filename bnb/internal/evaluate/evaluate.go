// Package evaluate decides, in integers, whether a team is valid and what its objective is. No team becomes a part's best
// without passing here, so a fault in a heuristic or in the LP cannot put an invalid team into a result.
package evaluate

import (
	"sync"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
)

// Evaluator judges the teams of one model. It may be called from several goroutines at once.
type Evaluator interface {
	// Objective reports whether a team does the work that it must and keeps within the model's limits, and if so returns its
	// objective. Required performers count as members, whether or not they are listed.
	Objective(members []int32) (objective int64, valid bool)
}

// For returns the evaluator that suits a model's question.
func For(m *model.Model) Evaluator {
	if m.Partial() {
		return &PartialWork{model: m}
	}
	return &AllWork{model: m}
}

// ObjectiveOfValid returns the objective of a team that is known to be valid. It needs no flow unless undone work is minimised.
func ObjectiveOfValid(m *model.Model, members []int32) int64 {
	if !m.MinimisesUndone {
		return m.CostOf(members)
	}
	objective, _ := For(m).Objective(members)
	return objective
}

// AllWork evaluates teams that must do all the work, by a maximum flow. The objective is the team's cost.
// It keeps the flow of the last team and repairs it for the next, so a team that differs by a small move costs little to verify.
type AllWork struct {
	model *model.Model

	mu      sync.Mutex
	network *flow.Network // made at the first use, since many parts are proved without one
	last    tree.Team     // the network has its members, and the required performers
}

// Objective is part of Evaluator.
func (e *AllWork) Objective(members []int32) (objective int64, valid bool) {
	if !e.model.Affords(members) {
		return 0, false
	}
	return e.model.CostOf(members), e.DoesAllWork(tree.NewTeam(0, e.model.M(), members, 0))
}

// DoesAllWork reports whether a team can assign every unit. It does not look at the model's limits.
func (e *AllWork) DoesAllWork(team tree.Team) (does bool) {
	e.WithAssignment(team, func(n *flow.Network) { does = n.Missing() == 0 })
	return does
}

// WithAssignment gives a team as much work as it can do, and passes that flow to read, which must not keep or change it.
// It returns the work of repairing the flow.
func (e *AllWork) WithAssignment(team tree.Team, read func(*flow.Network)) (work int64) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.network == nil {
		e.network = flow.New(e.model)
		e.network.Become(func(i int32) bool { return team.Has(i) || e.model.Required[i] })
		e.last = team
	}
	before, move := e.network.Work, e.last.MoveTo(team)
	for _, i := range move.Leaving {
		if !e.model.Required[i] {
			e.network.Remove(i)
		}
	}
	for _, i := range move.Joining {
		if !e.model.Required[i] {
			e.network.Add(i)
		}
	}
	e.last = team
	e.network.Fill()
	read(e.network)
	return e.network.Work - before + int64(len(team.Bits)/8)
}

// PartialWork evaluates teams that may leave work undone, by a flow that serves the heaviest tasks first.
// The objective is the undone weight if the model minimises that, and otherwise the team's cost.
type PartialWork struct {
	model *model.Model

	mu       sync.Mutex
	weighted *flow.Weighted // made at the first use
}

// Objective is part of Evaluator.
func (e *PartialWork) Objective(members []int32) (objective int64, valid bool) {
	if !e.model.Affords(members) {
		return 0, false
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.weighted == nil {
		e.weighted = flow.NewWeighted(e.model)
	}
	return e.weighted.Objective(members)
}
