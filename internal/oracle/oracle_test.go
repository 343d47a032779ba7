package oracle

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/problem"
)

const ann, bob, cat = 1, 2, 4

// shop has two units of work that are worth 1 and 5. Ann can do either but not both, Bob only the first, and Cat both.
func shop() *problem.Instance {
	return &problem.Instance{
		Tasks: []problem.Task{{Name: "till"}, {Name: "books", Weight: new(5.0)}},
		Performers: []problem.Performer{
			{Name: "Ann", Tasks: []int{0, 1}, Distances: []float64{1, 2}, Capacity: new(1), Cost: new(1.1)},
			{Name: "Bob", Tasks: []int{0}, Distances: []float64{3}, Cost: new(2.2)},
			{Name: "Cat", Tasks: []int{0, 1}, Distances: []float64{9, 1}, Cost: new(4.0)},
		},
	}
}

func TestTeamsAgreeWithCasesWorkedOutOnPaper(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*problem.Instance)
		want   []Team // members, objective, newcomers, lean
	}{
		"the cheapest team": {func(*problem.Instance) {},
			[]Team{{ann | bob, 3.3, 0, true}, {cat, 4, 0, true}, {ann | cat, 5.1, 0, false}, {bob | cat, 6.2, 0, false}, {ann | bob | cat, 7.3, 0, false}}},
		"Bob required and Ann excluded": {func(in *problem.Instance) { in.Performers[1].Required, in.Performers[0].Excluded = true, true },
			[]Team{{bob | cat, 6.2, 0, true}}},
		"two copies of the books": {func(in *problem.Instance) { in.Tasks[1].Copies = 2 },
			[]Team{{ann | cat, 5.1, 0, true}, {ann | bob | cat, 7.3, 0, false}}},
		"three copies of the books": {func(in *problem.Instance) { in.Tasks[1].Copies = 3 }, nil},
		"three copies, of which one may stay undone": {func(in *problem.Instance) { in.Tasks[1].Copies, in.AllowUnassigned = 3, true },
			[]Team{{ann | cat, 5.1, 0, true}, {ann | bob | cat, 7.3, 0, false}}},
		"a budget of 3": {func(in *problem.Instance) { in.Budget = new(3.0) },
			[]Team{{ann, 1, 0, true}, {bob, 5, 0, true}, {0, 6, 0, true}}},
		"80% of the weight without Cat": {func(in *problem.Instance) { in.Cover, in.Performers[2].Excluded = new(0.8), true },
			[]Team{{ann, 1.1, 0, true}, {ann | bob, 3.3, 0, false}}},
		"the least radius of two, keeping Bob": {func(in *problem.Instance) {
			in.LeastRadius, in.MaxTeam, in.Keep = true, new(2), []problem.Member{{Performer: "Bob"}}
		}, []Team{{ann | cat, 1, 2, true}, {ann | bob, 3, 1, true}, {bob | cat, 3, 1, true}, {cat, 9, 1, true}}},
	} {
		in := shop()
		if c.change(in); !slices.Equal(Teams(in), c.want) {
			t.Errorf("%s: got %v, want %v", name, Teams(in), c.want)
		}
	}
}

// enumerate tries every performer, and nobody, for every unit of work. It returns the fewest units and the least weight,
// in hundredths, that a team leaves undone.
func enumerate(in *problem.Instance, team uint) (missing, weight int) {
	var units []int
	for j, t := range in.Tasks {
		units = append(units, slices.Repeat([]int{j}, t.Units())...)
	}
	load, taken := map[int]int{}, map[[2]int]int{}
	missing, weight = math.MaxInt, math.MaxInt
	var place func(k, left, lost int)
	place = func(k, left, lost int) {
		if k == len(units) {
			missing, weight = min(missing, left), min(weight, lost)
			return
		}
		j := units[k]
		place(k+1, left+1, lost+cents(in.Tasks[j].Worth()))
		for i, p := range in.Performers {
			pair := [2]int{i, j}
			if team>>i&1 == 1 && slices.Contains(p.Tasks, j) && load[i] < *cmp.Or(p.Capacity, new(math.MaxInt)) && taken[pair] < max(in.Tasks[j].Demand, 1) {
				load[i], taken[pair] = load[i]+1, taken[pair]+1
				place(k+1, left, lost)
				load[i], taken[pair] = load[i]-1, taken[pair]-1
			}
		}
	}
	place(0, 0, 0)
	return missing, weight
}

// crowded draws up to 3 performers and 3 tasks, with capacities so small that work must often be handed over or left undone.
func crowded(t *rapid.T) *problem.Instance {
	in, upTo := &problem.Instance{}, func(n int) int { return rapid.IntRange(0, n).Draw(t, "") }
	for range 1 + upTo(2) {
		task := []problem.Task{{}, {Demand: 2}, {Demand: 3}, {Copies: 2}}[upTo(3)]
		task.Weight = new(float64(upTo(3)))
		in.Tasks = append(in.Tasks, task)
	}
	for range 1 + upTo(2) {
		p := problem.Performer{Capacity: []*int{new(1), new(2), new(3), new(0), nil}[upTo(4)]}
		for j := range in.Tasks {
			if upTo(2) < 2 {
				p.Tasks = append(p.Tasks, j)
			}
		}
		in.Performers = append(in.Performers, p)
	}
	return in
}

func TestTheFlowAndTheBestPlanAgreeWithEnumeration(t *testing.T) {
	partly := 0
	Check(t, 1000, func(t *rapid.T) {
		in := crowded(t)
		for team := range uint(1) << len(in.Performers) {
			missing, weight := enumerate(in, team)
			if m, w := newAssignment(in).undone(team); m != missing || w != weight || Missing(in, team) != missing {
				t.Fatalf("the flow of team %b leaves %d units of weight %d, want %d and %d", team, m, w, missing, weight)
			}
			if best := BestSharing(in, team); best.Missing != missing || best.Weight != weight {
				t.Fatalf("the best plan of team %b is %+v, want %d units of weight %d", team, best, missing, weight)
			}
			partly += int(bit(missing > 0 && missing < Missing(in, 0) && bits.OnesCount(team) > 1))
		}
	})
	if partly < 200 {
		t.Errorf("only %d teams of several members did some of the work and not all", partly)
	}
}

func TestOptimumIsTheCostOfTheFirstTeam(t *testing.T) {
	Check(t, 500, func(t *rapid.T) {
		in := Tiny().Draw(t, "instance")
		teams := Teams(in)
		if cost, feasible := Optimum(in); feasible != (len(teams) > 0) || feasible && cost != teams[0].Objective {
			t.Fatalf("the optimum is %v (%v), but the teams are %v", cost, feasible, teams)
		}
	})
}

func TestTheCheckerAcceptsWhatSolveReturns(t *testing.T) {
	seen := map[problem.Status]int{}
	Check(t, 500, func(t *rapid.T) {
		in := Question(t, 6, 6)
		result := Solve(in)
		AgreeOnQuestion(t, in, result)
		seen[result.Status]++
	})
	if seen[problem.Optimal] < 50 || seen[problem.Infeasible] < 50 {
		t.Errorf("the statuses were %v", seen)
	}
}
