package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/muster/muster/internal/decimal"
)

// Figures are the measures of a plan, which is a team and who does what.
type Figures struct {
	Cost           float64
	Weight, Undone float64 // of all the work, and of the units that are not assigned
	Units          int     // that are assigned

	// Over the assigned units, where the instance has such values:
	Distance, Worst float64 // the total and the greatest
	Score           float64 // the total
	UnitsByScore    map[float64]int

	SquaredLoads float64
	Changes      *Changes // if a plan was to be kept
}

// FiguresOf measures a result's plan on a valid instance. It passes over the names that the instance lacks.
func FiguresOf(in *Instance, r *Result) Figures { return newChecker(in).figures(r) }

// Of returns the figure that a question minimises.
func (f Figures) Of(m Measure) float64 {
	return map[Measure]float64{TeamCost: f.Cost, Undone: f.Undone, Radius: f.Worst}[m]
}

// Value returns the figure that a goal optimises, or 0 for AnyWay.
func (f Figures) Value(g Goal) float64 {
	return map[Goal]float64{Nearest: f.Distance, Preferred: f.Score, Balanced: f.SquaredLoads}[g]
}

func (c *checker) figures(r *Result) Figures {
	f := Figures{UnitsByScore: map[float64]int{}}
	f.Cost, _ = c.costOf(r.Performers()).Float64()
	f.Weight, _ = c.weightOf(func(j int) int { return c.Tasks[j].Units() }).Float64()
	f.Undone, _ = c.undone(r).Float64()
	units := make([]int, len(c.Tasks)) // by task, what the member at hand takes
	for _, m := range r.Team {
		f.Units, f.SquaredLoads = f.Units+m.Load(), f.SquaredLoads+float64(m.Load())*float64(m.Load())
		i, known := c.performer[m.Performer]
		if !known {
			continue
		}
		for _, name := range m.Tasks {
			if j, known := c.task[name]; known {
				units[j] = cmp.Or(m.Units[name], 1)
			}
		}
		tasks, distances := c.Reach(i)
		for k, j := range tasks {
			if units[j] > 0 && distances != nil {
				f.Distance, f.Worst = f.Distance+float64(units[j])*distances[k], max(f.Worst, distances[k])
			}
			if scores := c.Performers[i].Scores; units[j] > 0 && scores != nil {
				f.Score += float64(units[j]) * scores[k]
				f.UnitsByScore[scores[k]] += units[j]
			}
			units[j] = 0
		}
	}
	if c.Keep != nil {
		f.Changes = c.changes(r)
	}
	return f
}

func (c *checker) costOf(team []string) *big.Rat {
	byPrice := map[float64]int{}
	for _, name := range team {
		if i, known := c.performer[name]; known {
			byPrice[c.Performers[i].Price()]++
		}
	}
	return exactSum(byPrice)
}

func (c *checker) weightOf(units func(j int) int) *big.Rat {
	byWeight := map[float64]int{}
	for j, t := range c.Tasks {
		if n := units(j); n != 0 {
			byWeight[t.Worth()] += n
		}
	}
	return exactSum(byWeight)
}

func (c *checker) undone(r *Result) *big.Rat {
	return c.weightOf(func(j int) int { return r.Unassigned[c.Tasks[j].Name] })
}

// exactSum returns the sum of x * times[x], without rounding. Each x is read as its shortest decimal form, so 0.1 + 0.2 is 0.3.
func exactSum(times map[float64]int) *big.Rat {
	sum := new(big.Rat)
	for x, n := range times {
		term := decimal.Exact(x)
		sum.Add(sum, term.Mul(term, big.NewRat(int64(n), 1)))
	}
	return sum
}

// changes compares a result with the plan to keep. The units moved are those that the plan assigned and that are still
// needed, less those that stay with the same performer.
func (c *checker) changes(r *Result) *Changes {
	type pair struct{ performer, task string }
	changes := &Changes{Joined: []string{}, Left: []string{}}
	was, is, had, planned := map[string]bool{}, map[string]bool{}, map[pair]int{}, map[string]int{}
	for _, m := range c.Keep {
		was[m.Performer] = true
		for _, task := range m.Tasks {
			had[pair{m.Performer, task}] += max(m.Units[task], 1)
			planned[task] += max(m.Units[task], 1)
		}
	}
	for _, t := range c.Tasks {
		changes.Moved += min(planned[t.Name], t.Units())
	}
	for _, m := range r.Team {
		if is[m.Performer] = true; !was[m.Performer] {
			changes.Joined = append(changes.Joined, m.Performer)
		}
		for _, task := range m.Tasks {
			changes.Moved -= min(had[pair{m.Performer, task}], cmp.Or(m.Units[task], 1))
		}
	}
	for _, m := range c.Keep {
		if !is[m.Performer] {
			changes.Left, is[m.Performer] = append(changes.Left, m.Performer), true
		}
	}
	return changes
}

// limitPassed says how a team exceeds MaxTeam or Budget, in words that follow "the team". It returns "" if the team is within both.
func (c *checker) limitPassed(team []string) string {
	switch cost := c.costOf(team); {
	case c.MaxTeam != nil && len(team) > *c.MaxTeam:
		return fmt.Sprintf("has %d members, above the limit of %d", len(team), *c.MaxTeam)
	case c.Budget != nil && cost.Cmp(decimal.Exact(*c.Budget)) > 0:
		spent, _ := cost.Float64()
		return fmt.Sprintf("costs %s, above the budget of %s", decimal.String(spent), decimal.String(*c.Budget))
	}
	return ""
}

// coversEnough reports whether total - undone >= Cover * total, where total is the weight of all the work.
func (c *checker) coversEnough(undone *big.Rat) bool {
	total := c.weightOf(func(j int) int { return c.Tasks[j].Units() })
	return new(big.Rat).Sub(total, undone).Cmp(new(big.Rat).Mul(total, decimal.Exact(*c.Cover))) >= 0
}

func (c *checker) checkFigures(r *Result) {
	f := c.figures(r)
	if passed := c.limitPassed(r.Performers()); passed != "" {
		c.fault("the team %s", passed)
	}
	if c.Cover != nil && !c.coversEnough(c.undone(r)) {
		c.fault("the team does %.6g%% of the weight, below the %.6g%% that was asked for", 100*(1-f.Undone/f.Weight), 100**c.Cover)
	}
	has := map[Measure]string{TeamCost: "costs", Undone: "leaves undone a weight of", Radius: "has a radius of"}
	switch objective := f.Of(c.Minimised()); {
	case r.Objective == nil:
		c.fault("the status is %s, but there is no objective", r.Status)
	case objective != *r.Objective:
		c.fault("the objective is %v, but the team %s %v", *r.Objective, has[c.Minimised()], objective)
	case r.LowerBound > objective:
		c.fault("the lower bound %v is above the objective %v", r.LowerBound, objective)
	case r.Status == Optimal && r.LowerBound != objective:
		c.fault("the status is optimal, but the lower bound %v is below the objective %v", r.LowerBound, objective)
	case r.Cost != nil && *r.Cost != f.Cost:
		c.fault("the cost is given as %v, but the team costs %v", *r.Cost, f.Cost)
	}
	if a := r.Assignment; a != nil && !(math.Abs(a.Value-f.Value(a.Goal)) <= 1e-9*math.Abs(a.Value)) {
		c.fault("the assignment's value is given as %v, but for the goal %q it is %v", a.Value, a.Goal, f.Value(a.Goal))
	}
	same := func(a, b []string) bool {
		return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
	}
	if said, found := r.Changes, f.Changes; said != nil && found != nil && (said.Moved != found.Moved || !same(said.Joined, found.Joined) || !same(said.Left, found.Left)) {
		c.fault("the changes are not those from the plan to keep: %q joined, %q left, and %d units moved", found.Joined, found.Left, found.Moved)
	}
}
