package paper

import (
	"math"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func theorem2(a *matrix) bool {
	for set := range uint(1) << a.N() {
		var supply int64
		for i := range a.M() {
			var ones int64
			for _, j := range a.Tasks.Of(i) {
				ones += int64(set >> j & 1)
			}
			supply += min(a.Capacity[i], ones)
		}
		if supply < int64(bits.OnesCount(set)) {
			return false
		}
	}
	return true
}

func TestTheorems2And3AgreeWithTheFlow(t *testing.T) {
	oracle.Check(t, 1500, func(t *rapid.T) {
		in := oracle.Plain(7, 10).Draw(t, "instance")
		a := matrixOf(t, in)
		network := flow.New(a.Model)
		network.Become(func(int32) bool { return true })
		theorem3 := false
		if a.surplus() >= 0 {
			table := newTable(a, a.northWestPoint())
			theorem3 = table.solve(math.MaxInt64) && table.objective == 0
		}
		augmented := solve(t, in, Augment).Status != problem.Infeasible
		if want := network.Fill(); theorem2(a) != want || theorem3 != want || augmented != want {
			t.Fatalf("the flow says %t, Theorem 2 %t, its algorithm %t and Theorem 3 %t", want, theorem2(a), augmented, theorem3)
		}
	})
}

// transportByGonum solves (12)-(15) with a slack variable for each row. Adding a tiny amount to each D avoids degeneracy.
func transportByGonum(t *rapid.T, table *table) float64 {
	m, n := int(table.M()), int(table.N())
	a, b, c := mat.NewDense(m+n, m*n+m, nil), make([]float64, m+n), make([]float64, m*n+m)
	for i := range m {
		a.Set(i, m*n+i, 1)
		b[i] = float64(table.Capacity[i]) + 1e-5
		for j := range n {
			a.Set(i, i*n+j, 1)
			a.Set(m+j, i*n+j, 1)
			if b[m+j] = 1; table.out[i] || !table.one(int32(i), int32(j)) {
				c[i*n+j] = 1
			}
		}
	}
	optimum, _, err := lp.Simplex(c, a, b, 1e-9, nil)
	if err != nil {
		t.Skip("gonum failed:", err)
	}
	return optimum
}

func TestPotentialsEqualGonumAsRowsComeAndGo(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		a := matrixOf(t, oracle.Plain(7, 9).Draw(t, "instance"))
		if a.surplus() < 0 || a.N() == 0 {
			return
		}
		table := newTable(a, a.initialPoint(rapid.SampledFrom([]Method{MinElement, NorthWest}).Draw(t, "initial"), 1))
		for range 3 {
			for !table.solve(table.work + 1) {
				checkBasis(t, table)
			}
			if want := transportByGonum(t, table); math.Abs(float64(table.objective)-want) > 1e-3 {
				t.Fatalf("the optimum is %d, and by gonum %v", table.objective, want)
			}
			i := rapid.Int32Range(0, a.M()-1).Draw(t, "row")
			table.setOut(i, !table.out[i])
		}
	})
}

// checkBasis checks that a table meets the constraints (13)-(15), and that its tree is strongly feasible, which rules out
// cycling.
func checkBasis(t *rapid.T, table *table) {
	through := make([]int64, len(table.nodes))
	for v, n := range table.nodes[:table.root] {
		through[v] += n.x
		through[n.parent] += n.x
		if n.x < 0 || n.x == 0 && !table.isRow(int32(v)) {
			t.Fatalf("node %d has x = %d", v, n.x)
		}
	}
	for v := range table.root {
		if table.isRow(v) && through[v] != table.Capacity[v] || !table.isRow(v) && through[v] != 1 {
			t.Fatalf("the cells of node %d sum to %d", v, through[v])
		}
	}
}

func TestTheRevolvingDoorOrderVisitsEachSubsetOnce(t *testing.T) {
	for n := range 13 {
		for size := range n + 1 {
			door, set := newRevolvingDoor(n, size), uint(1)<<size-1
			seen := map[uint]bool{set: true}
			for left, entered, more := door.next(); more; left, entered, more = door.next() {
				if set = set&^(1<<left) | 1<<entered; seen[set] || bits.OnesCount(set) != size || set >= 1<<n {
					t.Fatalf("%d of %d: %d left and %d entered, which gives %b", size, n, left, entered, set)
				}
				seen[set] = true
			}
			if len(seen) != combin.Binomial(n, size) {
				t.Errorf("%d of %d: %d subsets", size, n, len(seen))
			}
		}
	}
}
