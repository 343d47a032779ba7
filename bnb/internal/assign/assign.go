// Package assign makes the plan for a team: it decides which member does which units of work.
//
// It minimises, in this order: the undone weight, the undone units, the units that go to another performer than in an earlier
// plan, and the instance's goal (total distance, negated total score, or the sum of the squared loads).
package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/problem"
)

// Planner makes plans for the teams of one instance. It is not safe for concurrent use.
type Planner struct {
	*lower.Whole
	Work int64 // grows with the time spent

	in    *problem.Instance
	goal  problem.Goal
	scale float64 // turns distances or scores into integers small enough that no sum along a path overflows
	order []int32 // the tasks, heaviest first
	rank  []int64 // by task: the rank of its weight among the distinct weights, from 1 for the lightest

	values  [][]int64          // by performer: the cached result of valuesOf, or nil
	earlier map[[2]int32]int64 // by performer and task: the units in the earlier plan
	stop    func() bool
}

// New returns the planner of an instance and its model. Once stop returns true, plans are valid but may not be the best.
func New(in *problem.Instance, m *lower.Whole, stop func() bool) *Planner {
	s := &Planner{Whole: m, in: in, goal: in.Goal(), values: make([][]int64, m.M()), rank: make([]int64, m.N()), stop: stop}
	weights, largest := make([]float64, m.N()), 0.0
	for j := 0; j < len(weights) && (in.AllowUnassigned || m.Partial()); j++ {
		weights[j] = in.Tasks[j].Worth()
	}
	s.order = flow.HeaviestFirst(weights)
	rank, last := int64(0), -1.0
	for _, j := range slices.Backward(s.order) {
		if weights[j] != last {
			rank, last = rank+1, weights[j]
		}
		s.rank[j] = rank
	}
	for i := range m.M() {
		values, _ := s.given(i)
		for _, value := range values {
			largest = max(largest, math.Abs(value))
		}
	}
	_, exponent := math.Frexp(largest * float64(m.M()+2))
	s.scale = math.Ldexp(1, min(59-exponent, 1000))
	s.loadEarlierPlan()
	return s
}

// given returns performer i's distances or scores, in the instance's order of its tasks. Multiplying by sign turns them into
// costs to minimise.
func (s *Planner) given(i int32) (values []float64, sign float64) {
	switch s.goal {
	case problem.Nearest:
		return s.in.Performers[i].Distances, 1
	case problem.Preferred:
		return s.in.Performers[i].Scores, -1
	default:
		return nil, 0
	}
}

// valuesOf returns the goal's scaled cost for one unit of each of performer i's tasks, in the model's order.
func (s *Planner) valuesOf(i int32) []int64 {
	if tasks := s.Tasks.Of(i); s.values[i] == nil && len(tasks) > 0 {
		s.values[i] = make([]int64, len(tasks))
		values, sign := s.given(i)
		for k, value := range values {
			if j := int32(s.in.Performers[i].Tasks[k]); tasks[k] != j {
				k, _ = slices.BinarySearch(tasks, j)
			}
			s.values[i][k] = int64(math.Round(sign * value * s.scale))
		}
	}
	return s.values[i]
}

func (s *Planner) loadEarlierPlan() {
	if s.in.Keep == nil {
		return
	}
	performer, task := map[string]int32{}, map[string]int32{}
	for i, p := range s.in.Performers {
		performer[p.Name] = int32(i)
	}
	for j, t := range s.in.Tasks {
		task[t.Name] = int32(j)
	}
	s.earlier = map[[2]int32]int64{}
	for _, m := range s.in.Keep {
		for _, name := range m.Tasks {
			i, isPerformer := performer[m.Performer]
			if j, isTask := task[name]; isPerformer && isTask {
				s.earlier[[2]int32{i, j}] += int64(max(m.Units[name], 1))
			}
		}
	}
}

// Plan is who does what.
type Plan struct {
	Team    []int32
	Units   [][]int64 // by member, for each of its tasks in the model's order
	Missing []int64   // by task
	Optimal bool      // no plan for this team is better

	Undone int64 // the weight of what is missing; without weights, its units
	kept   int64 // units that stay with the performer who had them in the earlier plan
	value  float64
	price  []cost // by member: what one more unit of its capacity would be worth
}

// compare returns a negative number if p is better than other, a positive one if it is worse, and 0 for a tie.
func (p *Plan) compare(other *Plan) int {
	return cmp.Or(cmp.Compare(p.Undone, other.Undone), cmp.Compare(other.kept, p.kept), cmp.Compare(p.value, other.value))
}

// PlanFor returns the best plan for a team.
func (s *Planner) PlanFor(team []int32) *Plan {
	p := &Plan{Team: team, Missing: slices.Clone(s.Need), price: make([]cost, len(team)+1)}
	for _, i := range team {
		p.Units = append(p.Units, make([]int64, len(s.Tasks.Of(i))))
	}
	if s.stop() || !s.optimise(p) {
		s.complete(p)
	}
	s.measure(p)
	return p
}

// optimise fills in a plan by minimum-cost flow, until stop returns true. It reports whether it placed the units of every task.
func (s *Planner) optimise(p *Plan) bool {
	n := s.newNetwork(p.Team)
	if s.goal == problem.Balanced && s.earlier == nil {
		n.startEvenly(p.Team)
	}
	p.Optimal, p.price = n.fill() && (s.goal != problem.Balanced || n.balance()), n.price
	for _, a := range n.arcs {
		if a.member != n.standIn && a.units > 0 {
			p.Units[a.member][a.place] += a.units
		}
	}
	return n.filled == len(s.order)
}

// complete finishes a plan that optimise had no time for. It assigns the remaining units by maximum flow, heaviest first, without
// regard to the goal.
func (s *Planner) complete(p *Plan) {
	network, units := flow.New(s.Model), make([]int64, s.Pairs())
	for k, i := range p.Team {
		network.Add(i)
		copy(units[s.Tasks.Start[i]:], p.Units[k])
	}
	network.Impose(units)
	network.FillInOrder(flow.ByWeight(s.rank), nil)
	for k, i := range p.Team {
		p.Units[k] = network.UnitsOf(i)
	}
}

// measure computes a plan's Missing, Undone, kept and value from its Units.
func (s *Planner) measure(p *Plan) {
	for member, i := range p.Team {
		var load float64
		for k, j := range s.Tasks.Of(i) {
			if units := p.Units[member][k]; units > 0 {
				p.Missing[j], p.kept = p.Missing[j]-units, p.kept+min(units, s.earlier[[2]int32{i, j}])
				p.value, load = p.value+float64(units)*float64(s.valuesOf(i)[k]), load+float64(units)
			}
		}
		if s.goal == problem.Balanced {
			p.value += load * load
		}
	}
	for j, missing := range p.Missing {
		if s.Partial() {
			missing *= s.Weight[j]
		}
		p.Undone += missing
	}
}
