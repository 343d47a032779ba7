package localsearch

import (
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// teamState is the current team of a search, with the time of each performer's last move.
type teamState struct {
	*model.Model
	rng     *rand.Rand
	ownWork int64 // the work so far, without that of flows, which count their own

	has      []bool    // by performer: it is a member
	members  []int32   // the members who are not required, and so may be dropped
	position []int32   // by performer: its index in members
	cost     int64     // the total cost of members
	perCost  []float64 // by performer: 1 / its cost, with any surcharge from Penalise

	now     int64     // the number of steps so far, or of kicks in Trading
	movedAt []int64   // by performer: the value of now when it last joined or left
	weight  []float64 // by task: the search's own weight, which rises while the task is undone; not Model.Weight
	sample  []int32   // scratch space for dropCandidates
}

func newTeamState(m *model.Model, rng *rand.Rand) *teamState {
	s := &teamState{
		Model: m, rng: rng, has: make([]bool, m.M()), position: make([]int32, m.M()), perCost: make([]float64, m.M()),
		movedAt: make([]int64, m.M()), weight: slices.Repeat([]float64{1}, int(m.N())),
	}
	for i, cost := range m.Cost {
		s.perCost[i] = 1 / float64(max(cost, 1))
		s.movedAt[i] = -100 - rng.Int64N(1<<20) // so that seeds break ties differently
	}
	return s
}

// toggle moves performer i into or out of the team, and reports whether it is now in.
func (s *teamState) toggle(i int32) bool {
	s.has[i], s.movedAt[i] = !s.has[i], s.now
	switch {
	case s.Required[i]:
	case s.has[i]:
		s.cost += s.Cost[i]
		s.position[i], s.members = int32(len(s.members)), append(s.members, i)
	default:
		s.cost -= s.Cost[i]
		last := s.members[len(s.members)-1]
		s.members[s.position[i]], s.position[last] = last, s.position[i]
		s.members = s.members[:len(s.members)-1]
	}
	return s.has[i]
}

// dropCandidates returns the members to consider for a drop. In a small team that is all of them. In a large one it is a random
// sample, so that a step's time does not grow with the team, plus the relieved members: those whose loss the last add has
// lowered.
func (s *teamState) dropCandidates(relieved []int32) []int32 {
	const smallTeam, sampled = 300, 60
	if len(s.members) <= smallTeam {
		return s.members
	}
	s.sample = s.sample[:0]
	for _, i := range relieved {
		if s.has[i] && !s.Required[i] {
			s.sample = append(s.sample, i)
		}
	}
	for range sampled {
		s.sample = append(s.sample, s.members[s.rng.IntN(len(s.members))])
	}
	s.ownWork += 8 * sampled
	return s.sample
}

// choice is the best performer seen so far. The higher score wins, and in a tie the performer who moved longer ago.
type choice struct {
	performer int32
	score     float64
}

func (s *teamState) beats(i int32, score float64, c choice) bool {
	return c.performer == nobody || score > c.score || score == c.score && s.movedAt[i] < s.movedAt[c.performer]
}
