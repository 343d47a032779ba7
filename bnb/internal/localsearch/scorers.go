package localsearch

import (
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
)

// countScorer is the scorer of a model in which no capacity can bind. Its scores are exact.
type countScorer struct {
	*teamState
	share   []int64 // by task: the weight of one performer's share
	surplus []int64 // by task: members who can do it, less those needed
	score   []int64
	total   int64
}

func newCountScorer(state *teamState) *countScorer {
	c := &countScorer{teamState: state, share: slices.Clone(state.Share), surplus: make([]int64, state.N()), score: make([]int64, state.M())}
	for j := range state.N() {
		if c.surplus[j] = -state.Copies(j); state.Partial() {
			c.share[j] *= state.Weight[j]
		}
		c.total += c.share[j] * state.Copies(j)
		c.credit(j, nobody, false, c.share[j])
	}
	return c
}

func (c *countScorer) undone() int64         { return c.total }
func (c *countScorer) worth(i int32) float64 { return float64(c.score[i]) }
func (c *countScorer) work() int64           { return 0 }

// move updates the scores after performer i has joined or left. A task's share counts in the scores of the outsiders who can do
// it while the task is short, and in the scores of the members who can do it while it has no surplus.
func (c *countScorer) move(i int32) {
	sign := int64(-1)
	if c.has[i] {
		sign = 1
	}
	for _, j := range c.Tasks.Of(i) {
		with := c.surplus[j] + max(sign, 0)
		if c.surplus[j] += sign; with <= 0 {
			c.total -= sign * c.share[j]
		}
		if with == 0 || with == 1 {
			c.credit(j, i, with == 1, -sign*c.share[j])
		}
	}
	c.ownWork += 4 * int64(len(c.Tasks.Of(i)))
}

// credit adds to the scores of task j's performers inside the team, or else of those outside it. It skips the mover, whose gain
// from joining equals its loss from leaving.
func (c *countScorer) credit(j, mover int32, members bool, by int64) {
	for _, i := range c.Performers().Of(j) {
		if c.has[i] == members && i != mover {
			c.score[i] += by
		}
	}
	c.ownWork += 5 + 2*int64(len(c.Performers().Of(j)))
}

// flowScorer is the scorer of a model in which capacities can bind. A performer's worth is its income at the dual prices of the
// team's flow (see flow.Weighted). That is an upper bound on what an outsider would gain by joining, and a lower bound on what
// the team would lose without a member.
type flowScorer struct {
	*teamState
	weighted *flow.Weighted
	income   func(i int32, price []float64) float64
	total    int64
	stale    bool

	price   []float64 // by task: the prices at which the known incomes were computed
	known   []bool
	incomes []float64
}

func newFlowScorer(state *teamState) *flowScorer {
	return &flowScorer{
		teamState: state, weighted: flow.NewWeighted(state.Model), income: lagrange.Incomes(state.Model), stale: true,
		price: make([]float64, state.N()), known: make([]bool, state.M()), incomes: make([]float64, state.M()),
	}
}

func (f *flowScorer) move(int32)  { f.stale = true }
func (f *flowScorer) work() int64 { return f.weighted.Work() }

func (f *flowScorer) undone() int64 {
	if !f.stale {
		return f.total
	}
	f.total, f.stale = f.weighted.Undone(func(i int32) bool { return f.has[i] }), false
	for j, price := range f.weighted.Price {
		if price != f.price[j] {
			for _, i := range f.Performers().Of(int32(j)) {
				f.known[i] = false
			}
			f.price[j], f.ownWork = price, f.ownWork+int64(len(f.Performers().Of(int32(j))))
		}
	}
	return f.total
}

func (f *flowScorer) worth(i int32) float64 {
	if f.undone(); !f.known[i] {
		f.incomes[i], f.known[i], f.ownWork = f.income(i, f.price), true, f.ownWork+10*int64(len(f.Tasks.Of(i)))
	}
	return f.incomes[i]
}
