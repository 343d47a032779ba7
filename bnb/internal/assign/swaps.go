package assign

import (
	"cmp"
	"math"
	"slices"
)

// swapper looks for a team that is no worse and has a better plan. It is a tabu search, whose move swaps one member for one
// outsider.
//
// Swaps are rated as if no capacity could bind. If none can, the rating is exact, and the search may pass through worse teams and
// through teams that leave work undone. Otherwise it accepts only swaps that improve the plan.
type swapper struct {
	*Planner
	binds    bool
	now      int
	movedAt  []int
	moveCost float64   // the cost of taking a unit from its performer in the earlier plan, on the goal's scale
	penalty  []float64 // by task: what it costs to leave a unit undone

	holders [][]holder // by task: the members who can do it, cheapest first
}

type holder struct {
	member int32
	cost   float64
}

type swap struct {
	member, joining int32
	change          float64
}

// Improve starts from the plan best, and returns the best plan that it finds in about the given work. That plan's team
// costs no more, has no more newcomers and leaves no more weight undone. Members for whom kept is true stay in the team.
func (s *Planner) Improve(best *Plan, kept func(i int32) bool, work int64) *Plan {
	w := swapper{Planner: s, binds: s.Binds(), movedAt: slices.Repeat([]int{-10}, int(s.M())), holders: make([][]holder, s.N())}
	w.moveCost = math.Ldexp(1, 59) / float64(s.M()+2) // no scaled distance or score is larger
	w.penalty = slices.Repeat([]float64{4 * w.moveCost}, int(s.N()))
	end, lastGain := s.Work+work, 0
	// Rating the swaps of one step takes 20 units of work for each pair, so no step is begun with less work left.
	for plan := best; s.Work+20*int64(s.Pairs()) < end && w.now < lastGain+10+4*len(best.Team) && !s.stop(); w.now++ {
		if plan = w.step(plan, kept, end); plan == nil {
			break
		}
		if plan.Optimal && plan.Undone <= best.Undone && cmp.Or(cmp.Compare(s.newcomers(plan), s.newcomers(best)), plan.compare(best)) < 0 {
			best, lastGain = plan, w.now
		}
		for j, missing := range plan.Missing {
			if missing > best.Missing[j] {
				w.penalty[j] *= 1.5
			}
		}
	}
	return best
}

func (s *Planner) newcomers(p *Plan) int64 {
	var count int64
	for _, i := range p.Team {
		count += s.Newcomer[i]
	}
	return count
}

// step makes one move of the tabu search and returns the new team's plan, or nil if it found no acceptable swap in time.
func (w *swapper) step(plan *Plan, kept func(i int32) bool, end int64) *Plan {
	swaps := w.rate(plan, kept)
	slices.SortStableFunc(swaps, func(a, b swap) int { return cmp.Compare(a.change, b.change) })
	for k := 0; k < len(swaps) && w.Work < end && !w.stop(); k++ {
		if !w.binds {
			return w.apply(plan, w.disjoint(plan, swaps))
		}
		if next := w.apply(plan, swaps[k:k+1]); next.compare(plan) < 0 {
			return next
		}
	}
	return nil
}

// disjoint picks swaps that can be made together: the first of the sorted swaps, and each later one that improves the goal and
// shares no task with a swap already picked.
func (w *swapper) disjoint(plan *Plan, swaps []swap) (chosen []swap) {
	touched := make([]bool, w.N())
	for k, s := range swaps {
		tasks := slices.Concat(w.Tasks.Of(s.joining), w.Tasks.Of(plan.Team[s.member]))
		if k > 0 && (s.change >= 0 || len(w.Tasks.Of(plan.Team[s.member])) == 0) {
			break
		}
		if !slices.ContainsFunc(tasks, func(j int32) bool { return touched[j] }) {
			for _, j := range tasks {
				touched[j] = true
			}
			chosen = append(chosen, s)
		}
	}
	return chosen
}

func (w *swapper) apply(plan *Plan, swaps []swap) *Plan {
	team := slices.Clone(plan.Team)
	for _, s := range swaps {
		if team[s.member] = s.joining; !w.binds {
			w.movedAt[s.joining], w.movedAt[plan.Team[s.member]] = w.now, w.now
		}
	}
	slices.Sort(team)
	return w.PlanFor(team)
}

func (w *swapper) unitCost(i int32, k int, j int32) float64 {
	if w.earlier != nil && w.earlier[[2]int32{i, j}] == 0 {
		return float64(w.valuesOf(i)[k]) + 2*w.moveCost
	}
	return float64(w.valuesOf(i)[k])
}

// costAt returns the cost of a unit of task j for its holder of the given rank, where 0 is the cheapest. If the task has too few
// holders, it returns the penalty for an undone unit.
func (w *swapper) costAt(j int32, rank int64) float64 {
	if rank < int64(len(w.holders[j])) {
		return w.holders[j][rank].cost
	}
	return w.penalty[j]
}

// losses rebuilds the holders of each task, and returns for each member how much the goal's cost would rise without it.
func (w *swapper) losses(plan *Plan) []float64 {
	for j := range w.holders {
		w.holders[j] = w.holders[j][:0]
	}
	for member, i := range plan.Team {
		for k, j := range w.Tasks.Of(i) {
			w.holders[j] = append(w.holders[j], holder{int32(member), w.unitCost(i, k, j) + max(0, min(float64(plan.price[member].minor), w.moveCost))})
		}
	}
	losses := make([]float64, len(plan.Team))
	for j := range w.N() {
		slices.SortFunc(w.holders[j], func(a, b holder) int { return cmp.Compare(a.cost, b.cost) })
		for _, h := range w.serving(j) {
			losses[h.member] += float64(w.Share[j]) * (w.costAt(j, w.Copies(j)) - h.cost)
		}
	}
	return losses
}

// serving returns the holders who would do task j if no capacity could bind: the cheapest, one for each copy.
func (w *swapper) serving(j int32) []holder {
	return w.holders[j][:min(int64(len(w.holders[j])), w.Copies(j))]
}

// rate returns the allowed swaps, each with the estimated change in the goal's cost. An outsider is tried in the place of each
// member who serves one of its tasks, and in the place of the member whose loss is least.
func (w *swapper) rate(plan *Plan, kept func(i int32) bool) (swaps []swap) {
	losses, isMember, tenure := w.losses(plan), make([]bool, w.M()), 1+w.now%3
	relief, listed := make([]float64, len(plan.Team)), make([]bool, len(plan.Team))
	stays := func(member int32) bool {
		return kept(plan.Team[member]) || w.movedAt[plan.Team[member]] >= w.now-tenure
	}
	var neighbours []int32
	for member, i := range plan.Team {
		if isMember[i] = true; !stays(int32(member)) && (neighbours == nil || losses[member] < losses[neighbours[0]]) {
			neighbours = []int32{int32(member)}
		}
	}
	for i := int32(0); i < w.M() && neighbours != nil && !w.stop(); i++ {
		if isMember[i] || w.Capacity[i] == 0 || w.movedAt[i] >= w.now-tenure {
			continue
		}
		var gain, units float64
		neighbours, listed[neighbours[0]] = neighbours[:1], true
		for k, j := range w.Tasks.Of(i) {
			own, last, next, share := w.unitCost(i, k, j), w.costAt(j, w.Copies(j)-1), w.costAt(j, w.Copies(j)), float64(w.Share[j])
			if own < last {
				gain, units = gain+share*(last-own), units+share
			}
			for _, h := range w.serving(j) {
				if relief[h.member] += share * (next - max(last, min(own, next))); !listed[h.member] {
					listed[h.member], neighbours = true, append(neighbours, h.member)
				}
			}
		}
		gain *= min(1, float64(w.Capacity[i])/max(units, 1))
		for _, member := range neighbours {
			if !stays(member) && w.CanReplace(i, plan.Team[member]) {
				swaps = append(swaps, swap{member, i, losses[member] - relief[member] - gain})
			}
			relief[member], listed[member] = 0, false
		}
	}
	w.Work += 20*int64(w.Pairs()) + 60*int64(len(swaps))
	return swaps
}
