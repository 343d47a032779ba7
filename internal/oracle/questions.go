package oracle

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/muster/muster/problem"
)

// Team is a team that meets an instance's question. Costs, weights and shares may have two decimals.
type Team struct {
	Members   uint // a bit for each performer
	Objective float64
	Newcomers int
	Lean      bool // the team is minimal: without any one optional member, it is invalid or has a worse objective
}

// Teams tries every team, and returns those that meet the question. They are sorted by objective, and then by the number of
// newcomers, who are the members not in in.Keep.
func Teams(in *problem.Instance) (teams []Team) {
	var required, available, newcomers uint
	for i, p := range in.Performers {
		required, available = required|bit(p.Required)<<i, available|bit(!p.Excluded)<<i
		newcomers |= bit(in.Keep != nil && !slices.ContainsFunc(in.Keep, func(m problem.Member) bool { return m.Performer == p.Name })) << i
	}
	evaluate, objectives := evaluator(in, available), map[uint]float64{}
	for team := range uint(1) << len(in.Performers) {
		if team&required != required || team&^available != 0 || !withinLimits(in, team) {
			continue
		}
		objective, valid := evaluate(team)
		if !valid {
			continue
		}
		t := Team{team, objective, bits.OnesCount(team & newcomers), true}
		for rest := team &^ required; rest != 0; rest &= rest - 1 {
			if without, valid := objectives[team&^(rest&-rest)]; valid && without <= objective {
				t.Lean = false
			}
		}
		teams, objectives[team] = append(teams, t), objective
	}
	slices.SortStableFunc(teams, func(a, b Team) int { return cmp.Or(cmp.Compare(a.Objective, b.Objective), a.Newcomers-b.Newcomers) })
	return teams
}

func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}

func costOf(in *problem.Instance, team uint) (cost int) {
	for i, p := range in.Performers {
		cost += int(team>>i&1) * cents(p.Price())
	}
	return cost
}

func withinLimits(in *problem.Instance, team uint) bool {
	return (in.MaxTeam == nil || bits.OnesCount(team) <= *in.MaxTeam) && (in.Budget == nil || costOf(in, team) <= cents(*in.Budget))
}

// evaluator returns a function that gives a team's objective, and reports whether the team does as much work as the question
// demands.
func evaluator(in *problem.Instance, available uint) func(team uint) (float64, bool) {
	if in.LeastRadius {
		return radiusEvaluator(in)
	}
	a := newAssignment(in)
	_, total := a.undone(0)
	least := a.missing(available) * int(bit(in.AllowUnassigned))
	return func(team uint) (float64, bool) {
		switch missing, weight := a.undone(team); {
		case in.Minimised() == problem.Undone:
			return float64(weight) / 100, true
		case in.Cover != nil:
			return float64(costOf(in, team)) / 100, 100*(total-weight) >= cents(*in.Cover)*total
		default:
			return float64(costOf(in, team)) / 100, missing == least
		}
	}
}

// radiusEvaluator is evaluator for the least radius. A team's objective is the least distance within which it can do all the
// work.
func radiusEvaluator(in *problem.Instance) func(team uint) (float64, bool) {
	radii := []float64{0}
	for i := range in.Performers {
		_, distances := in.Reach(i)
		radii = append(radii, distances...)
	}
	slices.Sort(radii)
	radii = slices.Compact(radii)
	var within []*assignment
	for _, radius := range radii {
		within = append(within, newAssignment(Within(in, radius)))
	}
	return func(team uint) (float64, bool) {
		k := sort.Search(len(radii), func(k int) bool { return within[k].missing(team) == 0 })
		return radii[min(k, len(radii)-1)], k < len(radii)
	}
}

// Within returns a copy of the instance that lists only the pairs whose distance is at most radius.
func Within(in *problem.Instance, radius float64) *problem.Instance {
	near := *in
	near.AllPairs, near.Performers = false, slices.Clone(in.Performers)
	for i := range near.Performers {
		p := &near.Performers[i]
		tasks, distances := in.Reach(i)
		p.Tasks, p.Distances, p.Scores = nil, []float64{}, p.Scores[:0:0]
		for k, distance := range distances {
			if distance <= radius {
				p.Tasks, p.Distances = append(p.Tasks, tasks[k]), append(p.Distances, distance)
			}
			if distance <= radius && p.Scores != nil {
				p.Scores = append(p.Scores, in.Performers[i].Scores[k])
			}
		}
	}
	return &near
}

// Sharing measures how well a team shares the work. Two values are compared field by field, and less is better.
type Sharing struct {
	Weight, Missing int     // the weight, in hundredths, and the units that are left undone
	Unkept          int     // minus the number of units that stay with the performer who had them in in.Keep
	Goal            float64 // the total distance, minus the total score, or the sum of squared loads
}

func (s Sharing) compare(t Sharing) int {
	return cmp.Or(s.Weight-t.Weight, s.Missing-t.Missing, s.Unkept-t.Unkept, cmp.Compare(s.Goal, t.Goal))
}

// BestSharing returns the best Sharing that a team can reach, in an instance of at most 12 performers. It is a dynamic
// program that tries every way to split each task, and keeps the best value for each vector of loads.
func BestSharing(in *problem.Instance, team uint) (best Sharing) {
	type state struct {
		loads [12]uint8
		left  int // the units of the current task that are not yet placed
	}
	states := map[state]Sharing{{}: {}}
	step := func(grow func(state, Sharing, func(state, Sharing))) {
		next := map[state]Sharing{}
		for s, value := range states {
			grow(s, value, func(s state, value Sharing) {
				if known, seen := next[s]; !seen || value.compare(known) < 0 {
					next[s] = value
				}
			})
		}
		states = next
	}
	for j, t := range in.Tasks {
		step(func(s state, value Sharing, keep func(state, Sharing)) { s.left = t.Units(); keep(s, value) })
		for i, p := range in.Performers {
			k := slices.Index(p.Tasks, j)
			if k < 0 || team>>i&1 == 0 {
				continue
			}
			step(func(s state, value Sharing, keep func(state, Sharing)) {
				for units := 0; units <= min(s.left, max(t.Demand, 1), *cmp.Or(p.Capacity, new(math.MaxInt))-int(s.loads[i])); units++ {
					s, value := s, value
					if s.left -= units; p.Capacity != nil || in.Goal() == problem.Balanced {
						s.loads[i] += uint8(units)
					}
					value.Unkept -= min(units, had(in.Keep, p.Name, t.Name))
					value.Goal += goalOf(in.Goal(), p, k, units, int(s.loads[i]))
					keep(s, value)
				}
			})
		}
		step(func(s state, value Sharing, keep func(state, Sharing)) {
			value.Weight, value.Missing, s.left = value.Weight+s.left*cents(t.Worth()), value.Missing+s.left, 0
			keep(s, value)
		})
	}
	return slices.MinFunc(slices.Collect(maps.Values(states)), Sharing.compare)
}

// goalOf returns how much Sharing.Goal grows when a performer takes units of its k-th task, which bring its load up to load.
func goalOf(goal problem.Goal, p problem.Performer, k, units, load int) float64 {
	switch goal {
	case problem.Nearest:
		return float64(units) * p.Distances[k]
	case problem.Preferred:
		return -float64(units) * p.Scores[k]
	case problem.Balanced:
		return float64(load*load - (load-units)*(load-units))
	default:
		return 0
	}
}

// had returns the units of a task that a plan gives to a performer.
func had(plan []problem.Member, performer, task string) (units int) {
	for _, m := range plan {
		if m.Performer == performer && slices.Contains(m.Tasks, task) {
			units += max(m.Units[task], 1)
		}
	}
	return units
}

// SharingOf returns the Sharing of a result's assignment, to compare with BestSharing.
func SharingOf(in *problem.Instance, r *problem.Result) (s Sharing) {
	for _, t := range in.Tasks {
		s.Weight, s.Missing = s.Weight+r.Unassigned[t.Name]*cents(t.Worth()), s.Missing+r.Unassigned[t.Name]
		for _, m := range r.Team {
			s.Unkept -= min(had([]problem.Member{m}, m.Performer, t.Name), had(in.Keep, m.Performer, t.Name))
		}
	}
	if s.Goal = r.Assignment.Value; in.Goal() == problem.Preferred {
		s.Goal = -s.Goal
	}
	return s
}

// Bits returns the bit set of the performers with the given names.
func Bits(in *problem.Instance, names []string) (team uint) {
	for i, p := range in.Performers {
		team |= bit(slices.Contains(names, p.Name)) << i
	}
	return team
}
