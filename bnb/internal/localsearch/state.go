package localsearch

import (
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// roster is the team that the search holds, with each performer's history.
type teamState struct {
	*model.Model
	rng     *rand.Rand
	ownWork int64

	has      []bool
	members  []int32 // those who may be dropped
	position []int32 // in members
	cost     int64
	perCost  []float64 // 1 / cost

	now     int64
	movedAt []int64
	weight  []float64 // by task
	sample  []int32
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

// dropCandidates returns all members of a small team. Of a large one it returns a random sample and the
// given members, those whom the last add relieved, so that a step costs the same at any size.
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

// choice is the best performer seen so far: of the highest score, and among those the longest unmoved.
type choice struct {
	performer int32
	score     float64
}

func (s *teamState) beats(i int32, score float64, c choice) bool {
	return c.performer == nobody || score > c.score || score == c.score && s.movedAt[i] < s.movedAt[c.performer]
}
