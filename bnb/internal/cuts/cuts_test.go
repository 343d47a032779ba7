package cuts

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
)

const leastDepth, manyTerms = 1e-4, 100

// fixture is a case as the LP sees it, with kinds and stand-ins.
type fixture struct {
	*model.Kinds
	teams [][]float64 // each valid team as a y, with the stand-ins that it needs
	rng   *rand.Rand
}

func newFixture(t *rapid.T, c enginetest.Case) fixture {
	f := fixture{Kinds: c.Kinds(true).WithStandIns(), rng: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	network := flow.New(c.Model)
	for _, team := range c.Teams {
		y := make([]float64, f.M())
		for _, i := range team.Members {
			y[f.KindOf[i]]++
		}
		if c.Partial() {
			network.Become(func(i int32) bool { return slices.Contains(team.Members, i) })
			network.Impose(make([]int64, c.Pairs()))
			network.FillInOrder(flow.ByWeight(c.Weight), nil)
			for j := range c.N() {
				y[f.Real()+j] = float64(network.MissingOf(j))
			}
		}
		f.teams = append(f.teams, y)
	}
	return f
}

func (f fixture) pointAt(y func(i int32) float64) *Point {
	point := &Point{Y: make([]float64, f.M()), Count: f.Count}
	for i := range f.M() {
		if point.Y[i] = y(i); point.Y[i] > 0 {
			point.Support = append(point.Support, i)
		}
	}
	return point
}

// anyPoint is rich in bounds and halves, as the solutions of a covering LP are.
func (f fixture) anyPoint() *Point {
	return f.pointAt(func(i int32) float64 {
		return []float64{0, 0.5, 0.5, 1, f.rng.Float64()}[f.rng.IntN(5)] * float64(f.Count[i])
	})
}

func slackAt(row *lp.Row, y []float64) float64 {
	slack := -row.Need
	for k, i := range row.Performers {
		slack += row.Weights[k] * y[i]
	}
	return slack
}

func (f fixture) requireValid(t *rapid.T, rows ...*lp.Row) {
	for _, row := range rows {
		for _, y := range f.teams {
			if slackAt(row, y) < 0 {
				t.Fatalf("the row %+v removes the team %v", row, y)
			}
		}
	}
}

// separation is one way to look for cuts.
type separation struct {
	name     string
	off      technique.Set
	separate func(s *Separator, pool *Pool, point *Point, rng *rand.Rand)
}

func hall(s *Separator, _ *Pool, point *Point, _ *rand.Rand) { s.Hall(point, leastDepth) }

var separations = []separation{
	{"Hall", technique.Rounding, hall},
	{"rounding", 0, hall},
	{"zero-half", 0, func(s *Separator, pool *Pool, point *Point, _ *rand.Rand) {
		pool.Violated(nil, point, 0, 0)
		s.ZeroHalf(pool, point, leastDepth, manyTerms)
	}},
	{"Gomory", 0, func(s *Separator, pool *Pool, point *Point, rng *rand.Rand) {
		for range 10 { // any multipliers must give a valid cut, not only those of a tableau
			s.Gomory(func(yield func(*lp.Row, float64) bool) {
				for _, row := range pool.Rows(1000) {
					if rng.IntN(8) == 0 && !yield(row, []float64{0.5, -1.0 / 3, 2.25, rng.NormFloat64()}[rng.IntN(4)]) {
						return
					}
				}
			}, point, leastDepth, manyTerms)
		}
	}},
}

// Each round's cuts join the pool, so that later rounds derive cuts from cuts.
func TestEveryCutRemovesItsPointAndNoTeam(t *testing.T) {
	for _, way := range separations {
		t.Run(way.name, func(t *testing.T) {
			found := 0
			oracle.Check(t, 500, func(t *rapid.T) {
				f := newFixture(t, enginetest.Any(t))
				s, pool := NewSeparator(f.Kinds, way.off), NewPool(f.Model)
				s.Trace()
				for range 8 {
					point := f.anyPoint()
					way.separate(s, pool, point, f.rng)
					for _, row := range s.Take(nil, 20) {
						if f.requireValid(t, row); slackAt(row, point.Y) >= 0 {
							t.Fatalf("the cut %+v does not remove the point %v", row, point.Y)
						}
						if rounded := row.Reason.(*Derivation).Rounding != nil; rounded != way.off.Has(technique.Rounding) {
							found++
						}
						pool.Add(row)
					}
				}
			})
			if found < 300 {
				t.Errorf("only %d cuts of this kind were found", found)
			}
		})
	}
}

func TestTracingChangesNoCut(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		f := newFixture(t, enginetest.Any(t))
		point := f.anyPoint()
		cutsOf := func(s *Separator) []*lp.Row {
			pool, rng := NewPool(f.Model), rand.New(rand.NewPCG(1, 2))
			for _, way := range separations {
				way.separate(s, pool, point, rng)
			}
			return s.Take(nil, 1000)
		}
		traced := NewSeparator(f.Kinds, 0)
		traced.Trace()
		if !slices.EqualFunc(cutsOf(NewSeparator(f.Kinds, 0)), cutsOf(traced), func(a, b *lp.Row) bool {
			return a.Need == b.Need && slices.Equal(a.Performers, b.Performers) && slices.Equal(a.Weights, b.Weights)
		}) {
			t.Fatalf("the cuts at %v differ", point.Y)
		}
	})
}

func TestHallCutsOffEverySetThatCannotDoTheWork(t *testing.T) {
	cut := 0
	oracle.Check(t, 300, func(t *rapid.T) {
		f := newFixture(t, enginetest.AllWork(t))
		s := NewSeparator(f.Kinds, 0)
		for range 5 {
			point := f.pointAt(func(i int32) float64 {
				if f.Required[i] {
					return 1
				}
				return float64(f.rng.Int32N(f.Count[i] + 1))
			})
			s.Hall(point, leastDepth)
			rows := s.Take(nil, 1)
			if isTeam := slices.ContainsFunc(f.teams, func(y []float64) bool { return slices.Equal(y, point.Y) }); isTeam != (len(rows) == 0) {
				t.Fatalf("%v is a team: %t, but has %d cuts", point.Y, isTeam, len(rows))
			}
			cut += len(rows)
		}
	})
	if cut < 300 {
		t.Errorf("only %d sets were cut off", cut)
	}
}

// Three performers in a ring, with a task for each two neighbours: the LP takes half of each, but a team needs two.
func TestZeroHalfFindsTheOddCycle(t *testing.T) {
	ones := func() []int64 { return []int64{1, 1, 1} }
	ring := &model.Model{
		Cost: ones(), Capacity: []int64{2, 2, 2}, Required: make([]bool, 3), Need: ones(), Share: ones(),
		Tasks: model.Lists{Start: []int32{0, 2, 4, 6}, Items: []int32{0, 1, 1, 2, 0, 2}},
	}
	f := fixture{Kinds: ring.Index().Kinds(false)}
	s, point := NewSeparator(f.Kinds, 0), f.pointAt(func(int32) float64 { return 0.5 })
	pool := PoolOf(3, NewPool(ring).Rows(3)) // omits the row of all tasks, which after tightening already is the expected cut
	pool.Violated(nil, point, 0, 0)
	s.ZeroHalf(pool, point, leastDepth, manyTerms)
	if rows := s.Take(nil, 10); len(rows) != 1 || rows[0].Need != 2 || !slices.Equal(rows[0].Weights, []float64{1, 1, 1}) {
		t.Errorf("the cuts are %+v", rows)
	}
}

func TestTheFirstRowsAndPricedRowsRemoveNoTeam(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		f := newFixture(t, enginetest.Any(t))
		s := NewSeparator(f.Kinds, 0)
		s.Trace()
		traced, _ := s.TracedPool()
		f.requireValid(t, append(NewPool(f.Model).Rows(1000), traced.Rows(1000)...)...)
		prices := make([]float64, f.N())
		for j := range prices {
			prices[j] = float64(1 + f.rng.IntN(9))
		}
		row, _ := s.PricedRow(prices, lagrange.Incomes(f.Model))
		f.requireValid(t, row)
	})
}

func TestACutOnPerformersHoldsOnTheirKinds(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		f := newFixture(t, c)
		single := fixture{Kinds: c.Kinds(false), rng: f.rng}
		s := NewSeparator(single.Kinds, 0)
		s.Hall(single.anyPoint(), leastDepth)
		for _, row := range s.Take(nil, 100) {
			f.requireValid(t, NewSeparator(f.Kinds, 0).ByKind(row, f.KindOf))
		}
	})
}

func TestThePoolDropsIdleCutsAndFindsExactlyTheViolatedRows(t *testing.T) {
	dropped, kept := 0, 0
	oracle.Check(t, 200, func(t *rapid.T) {
		f := newFixture(t, enginetest.AllWork(t))
		s, pool := NewSeparator(f.Kinds, 0), NewPool(f.Model)
		for range 5 {
			s.Hall(f.anyPoint(), leastDepth)
			for _, row := range s.Take(nil, 100) {
				pool.Add(row)
			}
			pool.Tick(1000)
			point := f.pointAt(func(i int32) float64 { return float64(f.rng.Int32N(4*f.Count[i]+1)) / 4 })
			holds := func(row *lp.Row) bool { return slackAt(row, point.Y) >= 0 }
			if got, want := pool.Violated(nil, point, 1000, 0), slices.DeleteFunc(pool.Rows(1000), holds); !slices.Equal(got, want) {
				t.Fatalf("%v violates %d rows, not %d", point.Y, len(want), len(got))
			}
			before := pool.Cuts()
			pool.DropIdle(0)
			dropped, kept = dropped+len(before)-len(pool.Cuts()), kept+len(pool.Cuts())
			if used := slices.DeleteFunc(before, holds); !slices.Equal(pool.Cuts(), used) {
				t.Fatalf("%d cuts are left, but %d were in use", len(pool.Cuts()), len(used))
			}
		}
	})
	if dropped < 100 || kept < 100 {
		t.Errorf("only %d cuts were dropped and %d kept", dropped, kept)
	}
}
