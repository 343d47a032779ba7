package cores

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/sat"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func nobody(int32) bool { return false }

// finish runs a search until it returns a team that meets its bound. On the way, no bound may pass the optimum, and every team
// must cover all tasks without those who are out.
func finish(t *rapid.T, s *Search, m *model.Model, isOut func(int32) bool, optimum int64) {
	for range 10_000 {
		team := s.Run(1000)
		if s.Bound() > optimum {
			t.Fatalf("the bound is %d, but the optimum is %d", s.Bound(), optimum)
		}
		if team == nil {
			continue
		}
		for j := range m.N() {
			if !slices.ContainsFunc(m.Performers().Of(j), func(i int32) bool { return m.Required[i] || slices.Contains(team, i) && !isOut(i) }) {
				t.Fatalf("%v leaves task %d undone", team, j)
			}
		}
		if m.CostOf(team) == s.Bound() {
			return
		}
	}
	t.Fatalf("the search is stuck at the bound %d, and the optimum is %d", s.Bound(), optimum)
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func TestCoresEndAtTheOptimumWithoutThoseWhoAreOut(t *testing.T) {
	refuted := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.PlainCover(t)
		out := rapid.SliceOfN(rapid.Int32Range(0, c.M()-1), 0, 2).Draw(t, "out")
		isOut := func(i int32) bool { return slices.Contains(out, i) && !c.Required[i] }
		first := rapid.SampledFrom(c.Teams).Draw(t, "first").Members
		s := New(c.Model, isOut, func(i int32) bool { return slices.Contains(first, i) }, seeded(t))
		if k := slices.IndexFunc(c.Teams, func(team enginetest.Team) bool { return !slices.ContainsFunc(team.Members, isOut) }); k >= 0 {
			finish(t, s, c.Model, isOut, c.Teams[k].Objective)
		} else if refuted++; s.Run(1_000_000) != nil || s.Bound() < impossible {
			t.Fatalf("there is no team, but the bound is %d", s.Bound())
		}
	})
	if refuted < 20 {
		t.Errorf("only %d cases had no team", refuted)
	}
}

// sparseCover draws a cover whose tasks have two or three performers. It has cliques, and its first cores fall short of the optimum.
func sparseCover(t *rapid.T) (m *model.Model, optimum int64) {
	rng := seeded(t)
	in, triples := &problem.Instance{Performers: make([]problem.Performer, 12+rng.IntN(5))}, rng.IntN(3)
	for i := range in.Performers {
		in.Performers[i].Name = "p" + strconv.Itoa(i)
	}
	var rows []uint
	for j := range 20 + rng.IntN(40) {
		in.Tasks, rows = append(in.Tasks, problem.Task{Name: "t" + strconv.Itoa(j)}), append(rows, 0)
		for _, i := range rng.Perm(len(in.Performers))[:2+(triples+j%2)/2] {
			in.Performers[i].Tasks, rows[j] = append(in.Performers[i].Tasks, j), rows[j]|1<<i
		}
	}
	least := len(in.Performers)
	for team := range uint(1) << len(in.Performers) {
		if bits.OnesCount(team) < least && !slices.ContainsFunc(rows, func(row uint) bool { return row&team == 0 }) {
			least = bits.OnesCount(team)
		}
	}
	whole, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	return whole.Model, int64(least)
}

func TestCoresEndAtTheOptimumOfSparseCovers(t *testing.T) {
	searched, cliques := 0, 0
	oracle.Check(t, 400, func(t *rapid.T) {
		m, optimum := sparseCover(t)
		s := New(m, nobody, nobody, seeded(t))
		if s.Bound() < optimum-1 {
			searched++
		}
		if s.Bound() > s.Cores { // a clique raises the bound, but is not counted as a core
			cliques++
		}
		finish(t, s, m, nobody, optimum)
	})
	if searched < 100 || cliques < 100 {
		t.Errorf("only %d covers needed two more cores, and %d had a clique", searched, cliques)
	}
}

func TestTheWalkReturnsOnlyCoversWithOneMemberOfEachGroup(t *testing.T) {
	found := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.PlainCover(t)
		s := New(c.Model, nobody, nobody, seeded(t))
		if s.walk == nil {
			return
		}
		began := slices.Clone(s.walk.members)
		team := s.walk.run(100_000)
		if team == nil {
			return
		}
		if !slices.Equal(team, began) {
			found++
		}
		members := slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return !c.Required[i] && !slices.Contains(team, i) })
		if !slices.ContainsFunc(c.Teams, func(valid enginetest.Team) bool {
			return valid.Objective == s.Bound() && slices.Equal(valid.Members, members)
		}) {
			t.Fatalf("%v is not a team of the size %d", team, s.Bound())
		}
	})
	if found < 30 {
		t.Errorf("only %d walks found a team by swapping", found)
	}
}

func TestATotalisersOutputIsForcedExactlyByEnoughTrueInputs(t *testing.T) {
	for size := 1; size <= 6; size++ {
		var solver sat.Solver
		var inputs []sat.Lit
		for range size {
			inputs = append(inputs, solver.NewVariable())
		}
		sum := newTotaliser(inputs)
		for k := range size {
			sum.extend(&solver, k+1)
			for set := range uint(1) << size {
				assumptions := []sat.Lit{sum.atLeast[k].Not()}
				for x, l := range inputs {
					if set>>x&1 == 1 {
						assumptions = append(assumptions, l)
					}
				}
				if solver.Assume(assumptions); (solver.Search(1_000_000, 0) == sat.Refuted) != (bits.OnesCount(set) > k) {
					t.Fatalf("output %d of %d is wrong for the inputs %b", k, size, set)
				}
			}
		}
	}
}
