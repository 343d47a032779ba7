package oracle

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/problem"
)

// Check runs a property on the given number of random cases, from a fixed seed. The flags -rapid.checks and -rapid.seed
// override the number and the seed.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{"rapid.checks": strconv.Itoa(cases), "rapid.seed": "2003", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			_ = f.Value.Set(value)
			defer func() { _ = f.Value.Set(f.DefValue) }()
		}
	}
	rapid.Check(t, property)
}

// Agree fails the test unless the result is valid and proves what Optimum finds: the least cost, or that there is no team.
// For the other questions, use AgreeOnQuestion.
func Agree(t rapid.TB, in *problem.Instance, r *problem.Result) {
	t.Helper()
	if err := problem.Check(in, r); err != nil {
		t.Fatalf("invalid result %+v: %v", r, err)
	}
	switch cost, feasible := Optimum(in); {
	case !feasible && r.Status != problem.Infeasible:
		t.Fatalf("status %s, but there is no team", r.Status)
	case feasible && (r.Status != problem.Optimal || *r.Objective != cost):
		t.Fatalf("status %s with bound %v, but the optimum is %v", r.Status, r.LowerBound, cost)
	}
}

// Any draws from Tiny and Knotty.
func Any() *rapid.Generator[*problem.Instance] { return rapid.OneOf(Tiny(), Knotty()) }

// Tiny draws instances of up to 8 performers and 7 tasks, which mix all fields and are rich in edge cases. Many have no
// team.
func Tiny() *rapid.Generator[*problem.Instance] {
	return rapid.Custom(func(t *rapid.T) *problem.Instance {
		return build(func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "") }, 0, 0)
	})
}

// Knotty draws instances of 9 to 17 performers and 14 to 35 tasks. Most are not solved by presolve, and need cuts or
// branching.
func Knotty() *rapid.Generator[*problem.Instance] {
	return rapid.Custom(func(t *rapid.T) *problem.Instance {
		return build(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)).IntN, 9, 14)
	})
}

// build makes a random instance, where below(n) returns a number from 0 to n-1. Each optional field, such as demands or
// costs, is used in only some instances.
func build(below func(n int) int, leastPerformers, leastTasks int) *problem.Instance {
	in := &problem.Instance{
		Performers: make([]problem.Performer, leastPerformers+below(9)), Tasks: make([]problem.Task, leastTasks+below(8+leastTasks)),
		AllowUnassigned: below(3) == 1,
	}
	demands, copies, limits, flags, prices := below(3) == 1, below(3) == 1, below(4) > 0, below(3) == 1, below(4)
	units, twins := 0, below(4) == 1
	for j := range in.Tasks {
		t := &in.Tasks[j]
		t.Name = "t" + strconv.Itoa(j)
		if kind := below(4); kind == 1 && demands {
			t.Demand = 1 + below(6)
		} else if kind == 2 && copies {
			t.Copies = 1 + below(3)
		}
		units += t.Units()
		for range min(len(in.Performers), t.Copies+min(leastTasks, 3)+below(4)) {
			p := &in.Performers[below(len(in.Performers))]
			if len(p.Tasks) == 0 || p.Tasks[len(p.Tasks)-1] != j {
				p.Tasks = append(p.Tasks, j)
			}
		}
	}
	for i := range in.Performers {
		p := &in.Performers[i]
		p.Name = "p" + strconv.Itoa(i)
		if i > 0 && below(10) == 1 {
			p.Tasks = in.Performers[i-1].Tasks
		}
		if share := units / len(in.Performers); limits && below(8) != 1 {
			p.Capacity = new(share + below(2*share+3))
		}
		switch prices {
		case 1:
			p.Cost = new(float64(below(6)))
		case 2:
			p.Cost = new(float64(100+below(150)) / 100)
		}
		kind := below(10)
		p.Required, p.Excluded = flags && kind == 1, flags && kind == 2
		if i > 0 && twins && below(2) == 1 {
			name := p.Name
			*p = in.Performers[i-1]
			p.Name = name
		}
	}
	return in
}

// Plain draws instances without costs, demands, copies or unassigned work, as package paper needs them. The arguments are
// the most performers and tasks. Some performers are required or excluded.
func Plain(performers, tasks int) *rapid.Generator[*problem.Instance] {
	return rapid.Custom(func(t *rapid.T) *problem.Instance {
		in := Any().Draw(t, "general")
		in.AllowUnassigned, in.Performers, in.Tasks = false, in.Performers[:min(performers, len(in.Performers))], in.Tasks[:min(tasks, len(in.Tasks))]
		for j, task := range in.Tasks {
			in.Tasks[j] = problem.Task{Name: task.Name}
		}
		for i := range in.Performers {
			p := &in.Performers[i]
			p.Cost, p.Tasks = nil, slices.DeleteFunc(slices.Clone(p.Tasks), func(j int) bool { return j >= tasks })
		}
		return in
	})
}

// Valued draws from Any, cuts the instance down to at most the given numbers of performers and tasks, and adds distances,
// scores and weights. Those values have many ties and zeros.
func Valued(performers, tasks int) *rapid.Generator[*problem.Instance] {
	return rapid.Custom(func(t *rapid.T) *problem.Instance {
		in := Any().Draw(t, "plain")
		below := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "values"), 0)).IntN
		in.AllowUnassigned, in.Performers, in.Tasks = false, in.Performers[:min(performers, len(in.Performers))], in.Tasks[:min(tasks, len(in.Tasks))]
		weights, spread := below(4), 3+50*below(2)
		for j := range in.Tasks {
			in.Tasks[j].Weight = []*float64{nil, new(float64(below(4))), new(float64(below(900)) / 100), new(float64(1 + below(10000)))}[weights]
		}
		for i := range in.Performers {
			p := &in.Performers[i]
			p.Tasks, p.Distances, p.Scores = slices.DeleteFunc(slices.Clone(p.Tasks), func(j int) bool { return j >= tasks }), []float64{}, []float64{}
			if below(2) == 1 {
				slices.Reverse(p.Tasks)
			}
			for range p.Tasks {
				p.Distances, p.Scores = append(p.Distances, float64(below(spread))/4), append(p.Scores, float64(below(spread)-1))
			}
		}
		return in
	})
}

// Limit gives an instance a limit on the size of the team, a budget, or both.
func Limit(t *rapid.T, in *problem.Instance) {
	kind := rapid.IntRange(0, 3).Draw(t, "limits")
	if kind != 1 {
		in.MaxTeam = new(rapid.IntRange(0, 7).Draw(t, "max team"))
	}
	if kind == 1 || kind == 2 {
		in.Budget = new(float64(rapid.IntRange(0, 48).Draw(t, "budget")) / 4)
	}
}

// Earlier draws a value for in.Keep. Like a real earlier plan, it need not fit the instance: it names a performer and a task
// that are gone, and may give performers tasks that they cannot do.
func Earlier(t *rapid.T, in *problem.Instance) []problem.Member {
	below := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "earlier"), 0)).IntN
	plan := []problem.Member{{Performer: "gone", Tasks: []string{"t0", "gone"}}}
	for _, p := range in.Performers {
		m := problem.Member{Performer: p.Name, Units: map[string]int{}}
		for j, task := range in.Tasks {
			if slices.Contains(p.Tasks, j) && below(2) == 1 || below(20) == 1 {
				m.Tasks, m.Units[task.Name] = append(m.Tasks, task.Name), 1+below(max(task.Demand, 1))
			}
		}
		if below(2) == 1 {
			plan = append(plan, m)
		}
	}
	return plan
}

// Cover draws a value for Instance.Cover, the share of the work that must be done.
func Cover(t *rapid.T) *float64 {
	return new(rapid.SampledFrom([]float64{0.8, 0.5, 0.9, 0.67, 0.95, 0.25, 1, 0}).Draw(t, "cover"))
}

// Radius draws an instance that asks for the least radius, with no limit on the team yet.
func Radius(t *rapid.T, performers, tasks int) *problem.Instance {
	in := Valued(performers, tasks).Draw(t, "instance")
	if in.LeastRadius, in.AllPairs = true, rapid.Bool().Draw(t, "places"); in.AllPairs {
		place := func() *problem.Place {
			return &problem.Place{X: float64(rapid.IntRange(0, 9).Draw(t, "x")), Y: float64(rapid.IntRange(0, 9).Draw(t, "y"))}
		}
		for j := range in.Tasks {
			in.Tasks[j].Place = place()
		}
		for i := range in.Performers {
			p := &in.Performers[i]
			p.Place, p.Tasks, p.Distances, p.Scores = place(), nil, nil, nil
		}
	}
	return in
}

// Question draws an instance that asks for the least cost (of all the work, of as much as can be done, or of a share), the
// least undone weight under limits, or the least radius.
func Question(t *rapid.T, performers, tasks int) *problem.Instance {
	kind := rapid.IntRange(0, 4).Draw(t, "question")
	if kind == 4 {
		in := Radius(t, performers, tasks)
		Limit(t, in)
		return in
	}
	in := Valued(performers, tasks).Draw(t, "instance")
	switch in.AllowUnassigned = kind == 1; kind {
	case 2:
		Limit(t, in)
	case 3:
		in.Cover = Cover(t)
	}
	return in
}

// AgreeOnQuestion fails the test unless the result is valid and proves the optimum that Teams finds, or that there is no
// team. With a plan to keep, the team must also have the fewest newcomers. It returns Teams(in).
func AgreeOnQuestion(t rapid.TB, in *problem.Instance, result *problem.Result) []Team {
	if err := problem.Check(in, result); err != nil {
		t.Fatalf("invalid result %+v: %v", result, err)
	}
	teams := Teams(in)
	switch {
	case len(teams) == 0 && (result.Status != problem.Infeasible || result.Shortage == nil && result.Hint == ""):
		t.Fatalf("%+v, but there is no team", result)
	case len(teams) > 0 && (result.Status != problem.Optimal || *result.Objective != teams[0].Objective):
		t.Fatalf("status %s with bound %v, but the optimum is %v", result.Status, result.LowerBound, teams[0].Objective)
	case len(teams) > 0 && in.Keep != nil && (len(result.Changes.Joined) != teams[0].Newcomers || !result.Changes.Fewest):
		t.Fatalf("%+v, but the fewest newcomers are %d", result.Changes, teams[0].Newcomers)
	}
	return teams
}
