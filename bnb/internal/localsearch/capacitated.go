package localsearch

import (
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
)

// flowMoves implements moves for a model in which capacities can bind. A maximum flow says which tasks are undone.
//
// A member's coverLoss is the weight of the units that no other member could take even with unlimited capacity. That is a cheap
// lower bound on the loss from dropping the member. pickDrop shortlists members by it, and then estimates the true loss of each
// with the flow.
type flowMoves struct {
	*teamState
	network   *flow.Network
	filled    bool    // the flow is a maximum flow for the current team
	copies    []int32 // by task: how many members it needs if capacities are unlimited
	coverLoss []float64
	relieved  []int32 // the members whose coverLoss the last add has lowered
	shortlist []choice
}

func newFlowMoves(state *teamState) *flowMoves {
	f := &flowMoves{teamState: state, network: flow.New(state.Model), copies: make([]int32, state.N()), coverLoss: make([]float64, state.M())}
	for j := range state.N() {
		f.copies[j] = int32(state.Copies(j))
	}
	return f
}

func (f *flowMoves) work() int64 { return f.network.Work }

func (f *flowMoves) undone() []int32 {
	if !f.filled {
		f.network.Fill()
		f.filled = true
	}
	return f.network.Short()
}

// loss returns the weight that one member's share of task j has.
func (f *flowMoves) loss(j int32) float64 { return f.weight[j] * float64(f.Share[j]) }

func (f *flowMoves) add(i int32) {
	f.relieved, f.coverLoss[i], f.filled = f.relieved[:0], 0, false
	for _, j := range f.Tasks.Of(i) {
		switch able := f.network.Able(j); {
		case len(able) < int(f.copies[j]):
			f.coverLoss[i] += f.loss(j)
		case len(able) == int(f.copies[j]):
			for _, other := range able {
				f.coverLoss[other.Performer] -= f.loss(j)
				f.relieved = append(f.relieved, other.Performer)
			}
		}
	}
	f.network.Add(i)
}

func (f *flowMoves) drop(i int32) {
	f.network.Remove(i)
	f.filled = false
	for _, j := range f.Tasks.Of(i) {
		if able := f.network.Able(j); len(able) == int(f.copies[j]) {
			for _, other := range able {
				f.coverLoss[other.Performer] += f.loss(j)
			}
		}
	}
}

func (f *flowMoves) raiseWeights() {
	for _, j := range f.undone() {
		f.weight[j]++
		if able := f.network.Able(j); len(able) <= int(f.copies[j]) {
			for _, other := range able {
				f.coverLoss[other.Performer] += float64(f.Share[j])
			}
		}
	}
}

// pickAdd returns the best outsider to add for the undone task j. It considers j's performers, and also those of one random stuck
// task of a member who can do j, since taking over that task would free the member for j. For stuck tasks, see
// flow.Network.Stuck.
func (f *flowMoves) pickAdd(j int32) int32 {
	best := f.bestFor(j, choice{performer: nobody})
	if able := f.network.Able(j); len(able) > 0 {
		tasks := f.Tasks.Of(able[f.rng.IntN(len(able))].Performer)
		if other := tasks[f.rng.IntN(len(tasks))]; f.network.Stuck(other) {
			best = f.bestFor(other, best)
		}
	}
	for best.performer == nobody {
		best = f.bestFor(f.rng.Int32N(f.N()), best)
	}
	return best.performer
}

// bestFor returns the outsider for task j with the highest gain for its cost, or best if none beats that. An outsider who left
// in the last few steps is tabu, and scores 0.
func (f *flowMoves) bestFor(j int32, best choice) choice {
	tabu := f.now - 2 - f.rng.Int64N(3)
	for _, i := range f.Performers().Of(j) {
		if f.has[i] {
			continue
		}
		score := 0.0
		if f.movedAt[i] <= tabu {
			score = f.gain(i) * f.perCost[i]
		}
		if f.beats(i, score, best) {
			best = choice{i, score}
		}
	}
	return best
}

// gain estimates the weight that performer i would get done.
func (f *flowMoves) gain(i int32) float64 {
	var direct, stuck int64
	var weight float64
	for _, j := range f.Tasks.Of(i) {
		if !f.network.Stuck(j) {
			continue
		}
		stuck += f.Share[j]
		units := min(f.network.MissingOf(j), f.Share[j])
		direct += units
		weight += float64(units) * f.weight[j]
	}
	f.ownWork += 2 * int64(len(f.Tasks.Of(i)))
	if direct > f.Capacity[i] {
		return weight * float64(f.Capacity[i]) / float64(direct)
	}
	// Stuck units that members already hold count with the least task weight, 1. A larger capacity breaks ties.
	return weight + float64(min(stuck, f.Capacity[i])-direct) + 0.01*float64(f.Capacity[i])
}

func (f *flowMoves) pickDrop(spared int32) int32 {
	const shortlisted = 12
	f.undone()
	f.shortlist = f.shortlist[:0]
	candidates := f.dropCandidates(f.relieved)
	for _, i := range candidates {
		score := -f.coverLoss[i] * f.perCost[i]
		at := len(f.shortlist)
		for at > 0 && f.beats(i, score, f.shortlist[at-1]) {
			at--
		}
		if at < shortlisted && i != spared && (at == 0 || f.shortlist[at-1].performer != i) {
			f.shortlist = slices.Insert(f.shortlist[:min(len(f.shortlist), shortlisted-1)], at, choice{i, score})
		}
	}
	f.ownWork += 8 * int64(len(candidates))
	best := choice{nobody, math.Inf(-1)}
	for _, c := range f.shortlist {
		i := c.performer
		if !f.beats(i, c.score, best) {
			break
		}
		if score := -f.network.DropLoss(i, f.weight, -best.score/f.perCost[i]) * f.perCost[i]; f.beats(i, score, best) {
			best = choice{i, score}
		}
	}
	return best.performer
}
