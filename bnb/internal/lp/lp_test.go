package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func randomRow(rng *rand.Rand, performers int) *Row {
	row := &Row{}
	for _, i := range rng.Perm(performers)[:1+rng.IntN(performers)] {
		row.Performers, row.Weights = append(row.Performers, int32(i)), append(row.Weights, float64(1+rng.IntN(9)))
	}
	row.Need = float64(1 + rng.IntN(1+int(floats.Sum(row.Weights))/2))
	return row
}

// reference solves the LP with gonum, in its standard form: y less its lower bound, a surplus for each row and a slack for
// each upper bound. It starts from the upper bounds, which are feasible if anything is.
func reference(t *rapid.T, cost []float64, rows []*Row, ranges []Range) (optimum float64, feasible bool) {
	m := len(cost)
	a, b, c := mat.NewDense(m+len(rows), 2*m+len(rows), nil), make([]float64, m+len(rows)), make([]float64, 2*m+len(rows))
	var basis []int
	for i, r := range ranges {
		a.Set(i, i, 1)
		a.Set(i, m+i, 1)
		b[i], c[i], basis, optimum = r.span()+1e-10*float64(i+1), cost[i], append(basis, i), optimum+cost[i]*float64(r.Lower)
	}
	for r, row := range rows {
		a.Set(m+r, 2*m+r, -1)
		// gonum may cycle at a degenerate vertex, so each row is relaxed by a different tiny amount.
		b[m+r], basis = row.Need-1e-9*float64(r+1), append(basis, 2*m+r)
		most := 0.0
		for k, i := range row.Performers {
			a.Set(m+r, int(i), row.Weights[k])
			b[m+r], most = b[m+r]-row.Weights[k]*float64(ranges[i].Lower), most+row.Weights[k]*ranges[i].span()
		}
		if most < b[m+r] {
			return 0, false
		}
	}
	free, _, err := gonum.Simplex(c, a, b, 1e-9, basis)
	if err != nil {
		t.Skip("gonum failed:", err)
	}
	return optimum + free, true
}

func either(t *rapid.T, w *Workspace, ranges []Range) LP {
	if rapid.Bool().Draw(t, "revised") {
		return w.NewRevised(ranges)
	}
	return w.NewTableau(ranges)
}

func narrowOne(rng *rand.Rand, lps ...LP) {
	i := rng.Int32N(int32(len(lps[0].Ranges())))
	if r := lps[0].Ranges()[i]; !r.Fixed() {
		cut := r.Lower + rng.Int32N(r.Upper-r.Lower)
		to := []Range{{r.Lower, cut}, {cut + 1, r.Upper}}[rng.IntN(2)]
		for _, p := range lps {
			p.Narrow(i, to)
		}
	}
}

func solve(p LP) Status {
	for range 1000 {
		if status := p.Solve(math.Inf(1), 1000); status != Unfinished {
			return status
		}
	}
	return Unfinished
}

func TestAgreesWithGonum(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		cost := make([]float64, 2+rng.IntN(18))
		for i := range cost {
			cost[i] = float64(1 + rng.IntN(rapid.SampledFrom([]int{1, 20}).Draw(t, "dearest")))
		}
		w, reduced := NewWorkspace(cost), make([]float64, len(cost))
		p := either(t, w, slices.Repeat([]Range{{0, 1 + rng.Int32N(3)}}, len(cost)))
		var rows []*Row
		for range 4 {
			for range 1 + rng.IntN(4) {
				rows = append(rows, randomRow(rng, len(cost)))
				p.AddRow(rows[len(rows)-1])
			}
			narrowOne(rng, p)
			want, feasible := reference(t, cost, rows, p.Ranges())
			p.Solve(math.Inf(1), 1)
			if early := w.Certify(p, reduced); feasible && early > want+1e-6 {
				t.Fatalf("after one pivot the bound is %v, above the optimum %v", early, want)
			}
			if status := p.Solve(math.Inf(1), 1000); status != Optimal || !feasible {
				if status != Infeasible || feasible {
					t.Fatalf("status %d, but gonum says feasible = %t", status, feasible)
				}
				return
			}
			if bound := w.Certify(p, reduced); bound > want+1e-6 || bound < want-2e-3 || math.Abs(p.Objective()-want) > 2e-3 {
				t.Fatalf("objective %v and certified bound %v, but gonum finds %v", p.Objective(), bound, want)
			}
			p.Compact(math.Inf(1))
			p = p.Copy(nil)
		}
	})
}

func TestBoundHoldsWithADamagedTableau(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		cost, rows := []float64{3, 1, 4, 1, 5, 9}, []*Row{randomRow(rng, 6), randomRow(rng, 6), randomRow(rng, 6)}
		tableau := NewWorkspace(cost).NewTableau(slices.Repeat([]Range{{0, 1}}, 6))
		for _, row := range rows {
			tableau.AddRow(row)
		}
		tableau.Solve(math.Inf(1), 100)
		for c := range tableau.reduced {
			tableau.reduced[c] *= []float64{1.3, -1, 1e9, math.NaN(), math.Inf(1), 1}[rng.IntN(6)]
		}
		if want, _ := reference(t, cost, rows, tableau.Ranges()); !(tableau.Certify(tableau, make([]float64, 6)) <= want+1e-6) {
			t.Fatalf("the bound is above the optimum %v", want)
		}
	})
}

func TestKernelAgreesWithItsTwin(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		numbers := func(n int) []float64 { return rapid.SliceOfN(rapid.Float64Range(-4, 4), n, n).Draw(t, "numbers") }
		width, rows := lanes*rapid.IntRange(1, 4).Draw(t, "width"), rapid.IntRange(0, 5).Draw(t, "rows")
		stride := width + lanes*rapid.IntRange(0, 1).Draw(t, "padding")
		cells, pivotRow, factors, norms := numbers(rows*stride), numbers(width), numbers(rows), numbers(rows)
		twinCells, twinNorms := slices.Clone(cells), slices.Clone(norms)
		eliminate(cells, stride, pivotRow, factors, norms)
		eliminateGo(twinCells, stride, pivotRow, factors, twinNorms)
		if !floats.EqualApprox(cells, twinCells, 1e-12) || !floats.EqualApprox(norms, twinNorms, 1e-12) {
			t.Fatalf("cells %v and norms %v; the twin has %v and %v", cells, norms, twinCells, twinNorms)
		}
	})
}
