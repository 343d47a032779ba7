package flow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func modelOf(t rapid.TB, in *problem.Instance) *model.Model {
	whole, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	return whole.Model
}

// tightMap returns a map on which all the performers together have a capacity of about the given share of the work.
func tightMap(t rapid.TB, performers int, share float64, seed uint64) *problem.Instance {
	const tasksEach = 40
	capacity := int(share * tasksEach)
	in, err := problem.Shape{Performers: performers, Tasks: tasksEach * performers, MinCapacity: capacity, MaxCapacity: capacity, Seed: seed}.Points(math.Sqrt(2.5 / float64(performers)))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func everyone(int32) bool { return true }

func nobodyKept(int32) bool { return false }

// requireMaximum fails unless a filled network's assignment is valid and misses just what its stuck tasks must miss by Hall's
// theorem. A flow that equals a cut is a maximum flow.
func requireMaximum(t rapid.TB, n *Network) {
	done := make([]int64, n.N())
	var excess int64 // the need of the stuck tasks, less the most that the team can do of them
	for i := range n.M() {
		var load, offer int64
		for k, j := range n.Tasks.Of(i) {
			units := n.UnitsOf(i)[k]
			if load, done[j] = load+units, done[j]+units; units < 0 || units > n.Share[j] || units > 0 && !n.Has(i) {
				t.Fatalf("performer %d takes %d units of task %d", i, units, j)
			}
			if n.Has(i) && n.Stuck(j) {
				offer += n.Share[j]
			}
		}
		if excess -= min(offer, n.Capacity[i]); load > n.Capacity[i] || load != n.Load(i) {
			t.Fatalf("performer %d has the load %d, counted as %d, and the capacity %d", i, load, n.Load(i), n.Capacity[i])
		}
	}
	for j := range n.N() {
		if done[j]+n.MissingOf(j) != n.Need[j] || n.MissingOf(j) < 0 {
			t.Fatalf("task %d gets %d units and misses %d, but needs %d", j, done[j], n.MissingOf(j), n.Need[j])
		}
		if n.Stuck(j) {
			excess += n.Need[j]
		}
	}
	if excess != n.Missing() {
		t.Fatalf("the flow misses %d units, but its cut proves only %d", n.Missing(), excess)
	}
}

func TestAFlowEqualsItsCutAsTheTeamChanges(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Any().Draw(t, "instance")
		n := New(modelOf(t, in))
		for _, team := range rapid.SliceOfN(rapid.UintMax(1<<len(in.Performers)-1), 5, 5).Draw(t, "teams") {
			n.Become(func(i int32) bool { return team>>i&1 == 1 })
			if rapid.Bool().Draw(t, "evenly") {
				n.FillEvenly(never)
			} else {
				n.Fill()
			}
			requireMaximum(t, n)
		}
	})
}

func TestAFlowAlongTheMemberGraphEqualsItsCut(t *testing.T) {
	for seed, share := range []float64{0.975, 1, 1.025, 2, 2.5} {
		in, rng := tightMap(t, 600, share, uint64(seed)), rand.New(rand.NewPCG(1, 2))
		for j := 0; j < len(in.Tasks) && share >= 2; j++ {
			if units := 1 + rng.IntN(3); rng.IntN(2) == 0 {
				in.Tasks[j].Demand = units
			} else {
				in.Tasks[j].Copies = units
			}
		}
		n := New(modelOf(t, in))
		n.Become(everyone)
		n.Fill()
		if requireMaximum(t, n); share <= 2 && len(n.edges) == 0 {
			t.Errorf("with a capacity of %v times the tasks, the member graph was not used", share)
		}
	}
}

func TestTheWorkOfATightFillIsNearlyLinear(t *testing.T) {
	n := New(modelOf(t, tightMap(t, 2000, 1, 1)))
	n.Become(everyone)
	if n.Fill(); n.Work > 200*int64(n.Pairs()) {
		t.Errorf("the fill took %d steps of work for each pair", n.Work/int64(n.Pairs()))
	}
}

func TestWithoutSpareDropsWhomBruteForceDrops(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Valued(9, 20).Draw(t, "instance")
		for i := range in.Performers {
			in.Performers[i].Required = false
		}
		in.MaxTeam = new(len(in.Performers))
		m := modelOf(t, in)
		undone := func(team []int32) int64 {
			return NewWeighted(m).Undone(func(i int32) bool { return slices.Contains(team, i) })
		}
		team := rapid.Permutation(model.UpTo(m.M())).Draw(t, "order")
		mostUndone := undone(team) + rapid.Int64Range(0, 1+m.TotalWeight()/3).Draw(t, "slack")
		want := team
		for _, i := range team {
			if rest := slices.DeleteFunc(slices.Clone(want), func(k int32) bool { return k == i }); undone(rest) <= mostUndone {
				want = rest
			}
		}
		if got, finished := WithoutSpare(m, team, nobodyKept, mostUndone, never); !finished || !slices.Equal(got, want) {
			t.Fatalf("of %v it keeps %v, and not %v", team, got, want)
		}
	})
}

func TestTrimmingATightTeamDoesNotTakeAFlowForEachMember(t *testing.T) {
	m := modelOf(t, tightMap(t, 500, 1.025, 1))
	trimmer := newTrimmer(m, AsNow)
	oneFlow := trimmer.Work()
	for i := range m.M() {
		trimmer.drop(i)
	}
	if flows := trimmer.Work() / oneFlow; flows > 25 {
		t.Errorf("trimming %d members took the work of %d flows", m.M(), flows)
	}
}

func TestWithoutSpareKeepsTheUntriedOnceItIsStopped(t *testing.T) {
	m := modelOf(t, tightMap(t, 100, 3, 1))
	team, polls := model.UpTo(m.M()), 0
	rest, finished := WithoutSpare(m, team, nobodyKept, AsNow, func() bool { polls++; return polls > 10 })
	if finished || len(rest) == len(team) || len(rest) < 90 || !slices.Equal(rest[len(rest)-90:], team[10:]) {
		t.Errorf("stopped at the tenth member, it keeps %v", rest)
	}
}
