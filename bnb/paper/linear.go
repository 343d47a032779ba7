package paper

import (
	"context"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/lptree"
)

// linearBound returns the optimum of the linear program (8)-(11) for a feasible problem, without the required rows' cost. If
// solved is false, the simplex method stopped early, and the bound is valid but may be below that optimum.
func (a *matrix) linearBound(ctx context.Context) (bound float64, solved bool) {
	// gonum gets only problems of up to this many rows plus columns, because it factorises afresh at each pivot and cannot
	// be stopped.
	const mostForGonum = 120
	rows := a.linearRows()
	if a.M()+a.N() <= mostForGonum {
		if bound, solved = a.byGonum(rows); solved {
			return bound, true
		}
	}
	return lptree.LinearBound(ctx, a.Model, rows)
}

// linearRows returns the constraints of the linear program. First comes (10) for each column: the chosen rows can supply its
// need. Last comes (9): their capacities add up to all the work.
func (a *matrix) linearRows() (rows []*lp.Row) {
	row := func(performers []int32, most, need int64) {
		r := &lp.Row{Need: float64(need)}
		for _, i := range performers {
			if a.Capacity[i] > 0 {
				r.Performers, r.Weights = append(r.Performers, i), append(r.Weights, float64(min(a.Capacity[i], most)))
			}
		}
		if need > 0 {
			rows = append(rows, r)
		}
	}
	var n int64
	for j := range a.N() {
		row(a.Performers().Of(j), a.Share[j], a.Need[j])
		n += a.Need[j]
	}
	row(upTo(a.M()), n, n)
	return rows
}

// byGonum solves the linear program with gonum's simplex method, which needs the standard form. So each upper bound x_i <= 1
// of (11) gets a slack variable, and each other constraint a surplus variable. The first basis is x = 1. Each constraint is
// relaxed by a different tiny amount, because gonum may fail at a degenerate vertex.
func (a *matrix) byGonum(rows []*lp.Row) (optimum float64, solved bool) {
	m := int(a.M())
	if len(rows) == 0 {
		return 0, true
	}
	defer func() { solved = recover() == nil && solved }() // gonum panics on a basis that it finds singular
	table, b, c := mat.NewDense(m+len(rows), 2*m+len(rows), nil), make([]float64, m+len(rows)), make([]float64, 2*m+len(rows))
	var basis []int
	for i := range m {
		table.Set(i, i, 1)
		table.Set(i, m+i, 1)
		b[i], c[i], basis = 1, float64(a.Cost[i]), append(basis, i)
	}
	for r, row := range rows {
		for k, i := range row.Performers {
			table.Set(m+r, int(i), row.Weights[k]/row.Need)
		}
		table.Set(m+r, 2*m+r, -1)
		b[m+r], basis = 1-1e-11*float64(r+1), append(basis, 2*m+r)
	}
	optimum, _, err := gonum.Simplex(c, table, b, 1e-9, basis)
	return max(optimum, 0), err == nil
}
