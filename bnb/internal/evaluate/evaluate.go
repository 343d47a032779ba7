// Package evaluate decides, in integers, whether a team is valid and what its objective is. No team becomes a part's best
// without passing here, so a fault in a heuristic or in the LP cannot put an invalid team into a result.
package evaluate

import (
	"sync"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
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
// It keeps the flow of the last team and repairs it for the next, which is quick when the two teams are alike.
type AllWork struct {
	model *model.Model

	mu      sync.Mutex
	network *flow.Network // made at the first use, since many parts are proved without one
}

// Objective is part of Evaluator.
func (e *AllWork) Objective(members []int32) (objective int64, valid bool) {
	if !e.model.Affords(members) {
		return 0, false
	}
	e.WithAssignment(members, func(team *flow.Network) { valid = team.Missing() == 0 })
	return e.model.CostOf(members), valid
}

// WithAssignment gives a team as much work as it can do, and passes that flow to read, which must not keep or change it.
func (e *AllWork) WithAssignment(members []int32, read func(*flow.Network)) {
	inTeam := model.Flags(e.model.M(), members)
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.network == nil {
		e.network = flow.New(e.model)
	}
	e.network.Become(func(i int32) bool { return inTeam[i] || e.model.Required[i] })
	e.network.Fill()
	read(e.network)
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
