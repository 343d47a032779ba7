package localsearch

import (
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
)

// countBooks serve a model in which no capacity binds. They are exact.
type countBooks struct {
	*roster
	share   []int64 // by task: the weight of one performer's share
	surplus []int64 // by task: members who can do it, less those needed
	score   []int64
	total   int64
}

func newCountBooks(r *roster) *countBooks {
	c := &countBooks{roster: r, share: slices.Clone(r.Share), surplus: make([]int64, r.N()), score: make([]int64, r.M())}
	for j := range r.N() {
		if c.surplus[j] = -r.Copies(j); r.Partial() {
			c.share[j] *= r.Weight[j]
		}
		c.total += c.share[j] * r.Copies(j)
		c.credit(j, nobody, false, c.share[j])
	}
	return c
}

func (c *countBooks) undone() int64         { return c.total }
func (c *countBooks) worth(i int32) float64 { return float64(c.score[i]) }
func (c *countBooks) work() int64           { return 0 }

// move keeps a task's share in the score of the outsiders while it is short, and of the members while it has none to spare.
func (c *countBooks) move(i int32) {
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
	c.spent += 4 * int64(len(c.Tasks.Of(i)))
}

// credit changes the scores of task j's members, or of its outsiders. The mover's stands.
func (c *countBooks) credit(j, mover int32, members bool, by int64) {
	for _, i := range c.Performers().Of(j) {
		if c.has[i] == members && i != mover {
			c.score[i] += by
		}
	}
	c.spent += 5 + 2*int64(len(c.Performers().Of(j)))
}

// flowBooks serve a model with capacities. A performer's worth is its income at the prices of the team's flow, which
// is no less than it would gain and no more than it would lose.
type flowBooks struct {
	*roster
	scales *flow.Weighted
	income func(i int32, price []float64) float64
	total  int64
	stale  bool

	price  []float64 // as the incomes were last known
	known  []bool
	earned []float64
}

func newFlowBooks(r *roster) *flowBooks {
	return &flowBooks{
		roster: r, scales: flow.NewWeighted(r.Model), income: lagrange.Incomes(r.Model), stale: true,
		price: make([]float64, r.N()), known: make([]bool, r.M()), earned: make([]float64, r.M()),
	}
}

func (f *flowBooks) move(int32)  { f.stale = true }
func (f *flowBooks) work() int64 { return f.scales.Work() }

func (f *flowBooks) undone() int64 {
	if !f.stale {
		return f.total
	}
	f.total, f.stale = f.scales.Undone(func(i int32) bool { return f.has[i] }), false
	for j, price := range f.scales.Price {
		if price != f.price[j] {
			for _, i := range f.Performers().Of(int32(j)) {
				f.known[i] = false
			}
			f.price[j], f.spent = price, f.spent+int64(len(f.Performers().Of(int32(j))))
		}
	}
	return f.total
}

func (f *flowBooks) worth(i int32) float64 {
	if f.undone(); !f.known[i] {
		f.earned[i], f.known[i], f.spent = f.income(i, f.price), true, f.spent+10*int64(len(f.Tasks.Of(i)))
	}
	return f.earned[i]
}
