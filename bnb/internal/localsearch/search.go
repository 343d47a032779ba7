// Package localsearch finds good teams. It proves nothing, and its teams are verified by their takers.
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
	changed []int32 // who joined or left since; cheaper than copying the team at each record
	listed  []bool
}

// moves is what differs between a set cover and a problem with capacities.
type moves interface {
	// add and drop update the scores. The roster already has the change.
	add(i int32)
	drop(i int32)
	// undone returns the tasks that miss units.
	undone() []int32
	pickAdd(j int32) int32
	// pickDrop returns a member other than the spared one, or nobody.
	pickDrop(spared int32) int32
	raiseWeights()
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

// Work grows with the time spent.
func (s *Search) Work() int64 { return s.ownWork + s.moves.work() }

// Target returns the cost that the search tries to beat.
func (s *Search) Target() int64 { return s.target }

// Members returns the team held, without its required performers. The caller must not change it.
func (s *Search) Members() []int32 { return s.members }

// Undone returns the tasks that the team held leaves short. The caller must not change it.
func (s *Search) Undone() []int32 { return s.moves.undone() }

// Shun makes the search choose as if each performer cost so much more.
func (s *Search) Shun(surcharge func(i int32) float64) {
	for i := range s.M() {
		s.perCost[i] = 1 / (float64(max(s.Cost[i], 1)) + surcharge(i))
	}
}

// Restart moves to the given team, feasible or not, and from there tries to beat the target. Weights stay.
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

// Run searches for about so much work, and returns the best team that beat the target, or nil.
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

func (s *Search) record() {
	for _, i := range s.changed {
		s.best[i], s.listed[i] = s.has[i], false
	}
	s.changed, s.target = s.changed[:0], s.cost
}
