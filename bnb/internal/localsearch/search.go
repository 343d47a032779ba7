// Package localsearch finds good teams by greedy construction and local search. It proves no team optimal, and callers verify
// each team before they use it.
//
// A member is a performer in the current team, and an outsider is any other performer. A task is short, or undone, while it
// misses units. Work is a count of operations that stands in for time, so that a seed gives the same search on any machine.
package localsearch

import (
	"math/rand/v2"

	"github.com/muster/muster/bnb/internal/model"
)

// Search is a task-weighting local search. It holds a team cheaper than the best known, which therefore
// leaves work undone. A step adds a performer for a random undone task, drops those who lose the least
// weight until the team is cheap enough again, and raises the weight of what stays undone.
type Search struct {
	*teamState
	moves  moves
	target int64 // the cost to beat

	best    []bool  // the best team found
	changed []int32 // who has joined or left since best was recorded, so that record need not copy the whole team
	listed  []bool  // by performer: it is in changed
}

// moves is what differs between a set cover and a problem with capacities.
type moves interface {
	// add and drop update the scores, after teamState has recorded that performer i joined or left.
	add(i int32)
	drop(i int32)
	// undone returns the tasks that miss units.
	undone() []int32
	// pickAdd returns an outsider to add for the undone task j, or nobody.
	pickAdd(j int32) int32
	// pickDrop returns a member other than the spared one, or nobody.
	pickDrop(spared int32) int32
	// raiseWeights adds 1 to the weight of each undone task.
	raiseWeights()
	// work returns the work that is not counted in teamState.ownWork.
	work() int64
}

const nobody = -1

// New returns a search of a feasible model. It needs a team to start from: see Restart.
func New(m *model.Model, rng *rand.Rand) *Search {
	s := &Search{teamState: newTeamState(m, rng), best: make([]bool, m.M()), listed: make([]bool, m.M())}
	if m.Binds() {
		s.moves = newFlowMoves(s.teamState)
	} else {
		s.moves = newCoverMoves(s.teamState)
	}
	return s
}

// Work returns the count of operations so far, which is roughly proportional to the time spent.
func (s *Search) Work() int64 { return s.ownWork + s.moves.work() }

// Target returns the cost that the search tries to beat.
func (s *Search) Target() int64 { return s.target }

// Members returns the current team, without its required performers. The caller must not change the slice.
func (s *Search) Members() []int32 { return s.members }

// Undone returns the tasks that the current team leaves short. The caller must not change the slice.
func (s *Search) Undone() []int32 { return s.moves.undone() }

// Penalise makes the search choose its moves as if each performer cost surcharge(i) more. A team's true cost is still what must
// beat the target.
func (s *Search) Penalise(surcharge func(i int32) float64) {
	for i := range s.M() {
		s.perCost[i] = 1 / (float64(max(s.Cost[i], 1)) + surcharge(i))
	}
}

// Restart makes the given team, feasible or not, the current one, and sets the cost to beat. The tasks keep their weights.
func (s *Search) Restart(team []int32, target int64) {
	wanted := make([]bool, s.M())
	for _, i := range team {
		wanted[i] = true
	}
	for i := range s.M() {
		if (wanted[i] || s.Required[i]) && !s.has[i] {
			s.flip(i)
		}
	}
	for i := range s.M() {
		if !wanted[i] && !s.Required[i] && s.has[i] {
			s.flip(i)
		}
	}
	s.target = target
	s.ownWork += 3 * int64(s.M())
}

// Run searches until Work has grown by about the given amount. It returns the best team that beat the target, or nil. Each team
// that it finds lowers the target to that team's cost.
func (s *Search) Run(work int64) (team []int32) {
	found := false
	for end := s.Work() + work; s.Work() < end && s.target > 0; s.ownWork += 30 {
		if len(s.moves.undone()) == 0 && s.cost < s.target {
			s.record()
			found = true
		} else {
			s.step()
		}
	}
	for i := int32(0); found && i < s.M(); i++ {
		if s.best[i] {
			team = append(team, i)
		}
	}
	return team
}

func (s *Search) step() {
	s.now++
	added := int32(nobody)
	if undone := s.moves.undone(); len(undone) > 0 && s.cost < s.target {
		if added = s.moves.pickAdd(undone[s.rng.IntN(len(undone))]); added != nobody {
			s.flip(added)
		}
	}
	for s.cost >= s.target {
		dropped := s.moves.pickDrop(added)
		if dropped == nobody {
			dropped = s.members[s.rng.IntN(len(s.members))]
		}
		s.flip(dropped)
	}
	s.moves.raiseWeights()
}

func (s *Search) flip(i int32) {
	if s.toggle(i) {
		s.moves.add(i)
	} else {
		s.moves.drop(i)
	}
	if !s.listed[i] {
		s.listed[i], s.changed = true, append(s.changed, i)
	}
}

// record saves the current team as the best, and makes its cost the target.
func (s *Search) record() {
	for _, i := range s.changed {
		s.best[i], s.listed[i] = s.has[i], false
	}
	s.changed, s.target = s.changed[:0], s.cost
}
