package cores

import (
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// walk looks for a team that has exactly one performer from each of some disjoint rows, its groups. No team is smaller than the
// number of groups, so such a team is optimal. Finding one is a satisfiability problem, and where a solution exists a random walk
// finds it far sooner than clause learning (probSAT: Balint and Schöning 2012).
type walk struct {
	*model.Model
	rng     *rand.Rand
	groupOf []int32 // by performer: its disjoint row, or -1
	members []int32 // by group
	covers  []int32 // by task: how many members can do it
	undone  []int32 // every uncovered task, and maybe tasks that have since been covered
	chances []float64
}

func newWalk(m *model.Model, groups [][]int32, rng *rand.Rand) *walk {
	w := &walk{Model: m, rng: rng, groupOf: slices.Repeat([]int32{-1}, int(m.M())), covers: make([]int32, m.N())}
	for g, group := range groups {
		for _, i := range group {
			w.groupOf[i] = int32(g)
		}
		w.members = append(w.members, group[rng.IntN(len(group))])
	}
	for i := range m.M() {
		if g := w.groupOf[i]; m.Required[i] || g >= 0 && w.members[g] == i {
			w.add(i)
		}
	}
	for j, count := range w.covers {
		if count == 0 {
			w.undone = append(w.undone, int32(j))
		}
	}
	return w
}

func (w *walk) add(i int32) {
	for _, j := range w.Tasks.Of(i) {
		w.covers[j]++
	}
}

// run makes swaps for about so much work, and returns the team if it has found one.
func (w *walk) run(work int64) []int32 {
	for work > 0 && len(w.undone) > 0 {
		k := w.rng.IntN(len(w.undone))
		j := w.undone[k]
		if w.covers[j] == 0 {
			work -= w.swapFor(j)
		}
		if w.covers[j] > 0 {
			w.undone[k] = w.undone[len(w.undone)-1]
			w.undone = w.undone[:len(w.undone)-1]
		}
	}
	if len(w.undone) > 0 {
		return nil
	}
	return append([]int32{}, w.members...)
}

// swapFor covers task j: one of its performers, drawn at random, replaces the member of the same group. The chance is
// proportional to 1/b^2, where b counts the tasks that only the replaced member covers.
func (w *walk) swapFor(j int32) (work int64) {
	performers, total := w.Performers().Of(j), 0.0
	w.chances = w.chances[:0]
	for _, i := range performers {
		if g := w.groupOf[i]; g >= 0 {
			breaks := 0.0 // at least 1, for the group's own row
			for _, task := range w.Tasks.Of(w.members[g]) {
				if w.covers[task] == 1 {
					breaks++
				}
			}
			total, work = total+1/(breaks*breaks+1e-9), work+4*int64(len(w.Tasks.Of(w.members[g])))
		}
		w.chances = append(w.chances, total)
	}
	k, _ := slices.BinarySearch(w.chances, (1-w.rng.Float64())*total)
	if g := w.groupOf[performers[k]]; g >= 0 {
		w.add(performers[k])
		for _, task := range w.Tasks.Of(w.members[g]) {
			if w.covers[task]--; w.covers[task] == 0 {
				w.undone = append(w.undone, task)
			}
		}
		w.members[g] = performers[k]
	}
	return work + 30
}
