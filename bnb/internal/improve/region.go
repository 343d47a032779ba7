package improve

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/internal/tree"
)

// region is a piece of a large part, cut out as a small problem of its own. Some neighbouring members of the best team are
// freed. The region's tasks are those that the freed members and the members around them hold. The other members take part
// at no cost, with the capacity that their work elsewhere leaves them. So any team for the region can replace the freed members.
type region struct {
	part.Reduction
	freed []int32
	paid  []int32 // the region's first performers, in the part's numbers: the freed members, and then the outsiders who may join
	work  int64   // of cutting the region out
}

// cutOut frees up to size members of a part's best team. Of the outsiders, it takes those whose advice is highest.
// The part's teams must do all the work.
func cutOut(p *part.Shared, size int, advice []float32, rng *rand.Rand) *region {
	var m *model.Model
	r := &region{}
	p.Evaluator.(*evaluate.AllWork).WithAssignment(p.Best(), func(team *flow.Network) {
		freed, around := neighbouringMembers(team, size, rng)
		joining, considered := outsiders(team, freed, advice, rng)
		r.freed, r.paid = freed, slices.Concat(freed, joining)
		m = restrict(team, r.paid, heldBy(team, slices.Concat(freed, around)))
		r.work = 300*int64(m.Pairs()+considered) + 4*int64(p.M())
	})
	isFreed := make([]bool, m.M())
	for k := range r.freed {
		isFreed[k] = true
	}
	chosen, parts := presolve.Within(m, func(int32) (in, out bool) { return false, false }, isFreed, p.Off)
	r.Reduction = part.NewReduction(chosen, parts, isFreed)
	return r
}

// move returns the move by which a team of the region takes the place of the freed members.
func (r *region) move(members []int32) tree.Move {
	return replacing(r.freed, model.Pick(r.paid, slices.DeleteFunc(members, func(k int32) bool { return int(k) >= len(r.paid) })))
}

// replacing returns the move from some members to others. Those who are in both lists stay.
func replacing(old, now []int32) tree.Move {
	only := func(these, notThose []int32) []int32 {
		notThose = slices.Sorted(slices.Values(notThose))
		return slices.DeleteFunc(slices.Clone(these), func(i int32) bool {
			_, found := slices.BinarySearch(notThose, i)
			return found
		})
	}
	return tree.Move{Leaving: only(old, now), Joining: only(now, old)}
}

// neighbouringMembers picks members to free, by a randomised breadth-first search from a random task. It also returns the
// members that lie next to the freed ones.
func neighbouringMembers(team *flow.Network, size int, rng *rand.Rand) (freed, around []int32) {
	var queue []int32
	seen := map[int32]bool{}
	meet := func(j int32) {
		for _, arc := range team.Able(j) {
			if !seen[arc.Performer] {
				seen[arc.Performer], queue = true, append(queue, arc.Performer)
			}
		}
	}
	for meet(rng.Int32N(team.N())); len(queue) > 0 && len(freed) < size; {
		k := rng.IntN(1 + len(queue)/2)
		i := queue[k]
		queue[k] = queue[0]
		if queue = queue[1:]; team.Required[i] {
			around = append(around, i)
		} else {
			freed = append(freed, i)
		}
		for _, j := range team.Tasks.Of(i) {
			meet(j)
			others := team.Performers().Of(j) // two members who share no task may still be replaced by one outsider
			tasks := team.Tasks.Of(others[rng.IntN(len(others))])
			meet(tasks[rng.IntN(len(tasks))])
		}
	}
	return freed, append(around, queue[:min(len(queue), 2*size)]...)
}

// outsiders returns the most promising performers outside the team who could take work from the freed members, and how
// many performers it chose them among.
func outsiders(team *flow.Network, freed []int32, advice []float32, rng *rand.Rand) (picked []int32, among int) {
	const eachFreed, noise = 8, 0.05
	var candidates []candidate
	seen := map[int32]bool{}
	for _, j := range heldBy(team, freed) {
		for _, i := range team.Performers().Of(j) {
			if !team.Has(i) && !seen[i] {
				seen[i], candidates = true, append(candidates, candidate{i, float64(advice[i]) + noise*rng.Float64()})
			}
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	for _, c := range candidates[:min(len(candidates), eachFreed*len(freed))] {
		picked = append(picked, c.performer)
	}
	return picked, len(candidates)
}

// heldBy returns the tasks of which the members hold units, in rising order.
func heldBy(team *flow.Network, members []int32) (tasks []int32) {
	for _, i := range members {
		for k, units := range team.UnitsOf(i) {
			if units > 0 {
				tasks = append(tasks, team.Tasks.Of(i)[k])
			}
		}
	}
	slices.Sort(tasks)
	return slices.Compact(tasks)
}

// restrict returns the model of the given tasks. Its performers are the paid ones, and then, at no cost, the other members who
// can do any of those tasks.
func restrict(team *flow.Network, paid, tasks []int32) *model.Model {
	m := &model.Model{Tasks: model.NewLists(0, 0)}
	number, listed, performers := map[int32]int32{}, map[int32]bool{}, slices.Clone(paid)
	for _, i := range paid {
		listed[i] = true
	}
	for k, j := range tasks {
		number[j], m.Need, m.Share = int32(k), append(m.Need, team.Need[j]), append(m.Share, team.Share[j])
		for _, arc := range team.Able(j) {
			if !listed[arc.Performer] {
				listed[arc.Performer], performers = true, append(performers, arc.Performer)
			}
		}
	}
	for k, i := range performers {
		cost, capacity := team.Cost[i], team.Capacity[i]
		if k >= len(paid) {
			cost = 0
		}
		for x, units := range team.UnitsOf(i) {
			if j, inside := number[team.Tasks.Of(i)[x]]; inside {
				m.Tasks.Items = append(m.Tasks.Items, j)
			} else {
				capacity -= units
			}
		}
		m.Tasks.Close()
		m.Cost, m.Capacity, m.Required = append(m.Cost, cost), append(m.Capacity, capacity), append(m.Required, k >= len(paid))
	}
	return m.Index()
}
