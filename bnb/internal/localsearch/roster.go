package localsearch

import (
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// roster is the team that the search holds, with each performer's history.
type roster struct {
	*model.Model
	rng   *rand.Rand
	spent int64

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

func newRoster(m *model.Model, rng *rand.Rand) *roster {
	r := &roster{
		Model: m, rng: rng, has: make([]bool, m.M()), position: make([]int32, m.M()), perCost: make([]float64, m.M()),
		movedAt: make([]int64, m.M()), weight: slices.Repeat([]float64{1}, int(m.N())),
	}
	for i, cost := range m.Cost {
		r.perCost[i] = 1 / float64(max(cost, 1))
		r.movedAt[i] = -100 - rng.Int64N(1<<20) // so that seeds break ties differently
	}
	return r
}

// toggle moves performer i into or out of the team, and reports whether it is now in.
func (r *roster) toggle(i int32) bool {
	r.has[i], r.movedAt[i] = !r.has[i], r.now
	switch {
	case r.Required[i]:
	case r.has[i]:
		r.cost += r.Cost[i]
		r.position[i], r.members = int32(len(r.members)), append(r.members, i)
	default:
		r.cost -= r.Cost[i]
		last := r.members[len(r.members)-1]
		r.members[r.position[i]], r.position[last] = last, r.position[i]
		r.members = r.members[:len(r.members)-1]
	}
	return r.has[i]
}

// dropCandidates returns all members of a small team. Of a large one it returns a random sample and the
// given members, those whom the last add relieved, so that a step costs the same at any size.
func (r *roster) dropCandidates(relieved []int32) []int32 {
	const smallTeam, sampled = 300, 60
	if len(r.members) <= smallTeam {
		return r.members
	}
	r.sample = r.sample[:0]
	for _, i := range relieved {
		if r.has[i] && !r.Required[i] {
			r.sample = append(r.sample, i)
		}
	}
	for range sampled {
		r.sample = append(r.sample, r.members[r.rng.IntN(len(r.members))])
	}
	r.spent += 8 * sampled
	return r.sample
}

// choice is the best performer seen so far: of the highest score, and among those the longest unmoved.
type choice struct {
	performer int32
	score     float64
}

func (r *roster) beats(i int32, score float64, c choice) bool {
	return c.performer == nobody || score > c.score || score == c.score && r.movedAt[i] < r.movedAt[c.performer]
}
