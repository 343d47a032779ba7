package paper

import "slices"

// workSlice is the work between looks at the clock.
const workSlice = 1_000_000

// potentials solves (12)-(15) for all rows. By Theorem 3 an optimum of 0 is a feasible point, and any other
// shows that there is none. It returns the solved table in the first case only.
func (r *run) potentials() *table {
	if r.surplus() < 0 {
		r.violated = upTo(r.N())
		return nil
	}
	t := newTable(r.matrix, r.initialPoint(r.options.Initial, r.options.Seed))
	for !t.solve(t.work + workSlice) {
		if r.ctx.Err() != nil {
			return nil
		}
	}
	x := t.point()
	if t.objective == 0 {
		r.offer(x)
		return t
	}
	for j, i := range x {
		if !r.one(i, int32(j)) {
			x[j] = none
		}
	}
	r.complete(x) // cannot, and so names the violated set
	return nil
}

// table is the transportation problem (12)-(15) with a basis. A dummy column of cost 0 takes the surplus.
//
// The basis is a tree whose nodes are the rows, the columns and, as its root, the dummy. Each other node
// stands for the cell that joins it to its parent, and there u_i + v_j = c_ij.
//
// Every cell of the basis with x = 0 hangs a row below a column (a strongly feasible tree). Then each
// degenerate pivot lowers the sum of u less the sum of v, so no basis comes twice and the method cannot
// cycle. It also follows that a column's parent is the row that does it.
//
// A row is taken out of the problem by making all its cells forbidden. Only costs change, so the basis
// stays, and the potentials below that row are corrected.
type table struct {
	*matrix
	objective int // of (12)
	work      int64

	out   []bool // by row
	nodes []node // rows, then columns, then the dummy
	root  int32
	next  int32 // the row to price next
	stack []int32
}

type node struct {
	parent, firstChild, before, after int32 // before and after are siblings
	depth                             int32
	potential                         int32
	x                                 int64
	one                               bool // whether a_ij is 1 in its cell
	costly                            bool // whether it is a column that adds to the objective
}

// newTable takes a point as the basis: each column below its row, and each row below the dummy.
func newTable(a *matrix, x point) *table {
	t := &table{matrix: a, out: make([]bool, a.M()), root: a.M() + a.N()}
	t.nodes = slices.Repeat([]node{{parent: none, firstChild: none}}, int(t.root)+1)
	for i := range a.M() {
		t.attach(i, t.root, a.Capacity[i])
	}
	for j, i := range x {
		t.attach(a.M()+int32(j), i, 1)
		t.nodes[i].x--
	}
	for i := range a.M() {
		t.correct(i)
	}
	return t
}

func (t *table) isRow(v int32) bool { return v < t.M() }

func (t *table) point() point {
	x := make(point, t.N())
	for j := range x {
		x[j] = t.nodes[t.M()+int32(j)].parent
	}
	t.work += int64(t.root)
	return x
}

// setOut takes a row out of the problem, or puts it back.
func (t *table) setOut(i int32, out bool) {
	if t.out[i] != out {
		t.out[i] = out
		t.correct(i)
	}
}

// correct renews the potentials of a node and of all below it.
func (t *table) correct(top int32) {
	for t.stack = append(t.stack[:0], top); len(t.stack) > 0; t.work += 8 {
		v := t.stack[len(t.stack)-1]
		t.stack = t.stack[:len(t.stack)-1]
		n := &t.nodes[v]
		parent, cost := &t.nodes[n.parent], int32(0)
		if n.parent != t.root && (!n.one || t.out[min(v, n.parent)]) {
			cost = 1
		}
		n.depth, n.potential = parent.depth+1, cost-parent.potential
		if costly := cost == 1 && !t.isRow(v); costly != n.costly {
			n.costly, t.objective = costly, t.objective+int(2*cost-1)
		}
		for child := n.firstChild; child != none; child = t.nodes[child].after {
			t.stack = append(t.stack, child)
		}
	}
}

// solve pivots until the basis is optimal, which it reports, or until its work reaches the limit.
func (t *table) solve(limit int64) (optimal bool) {
	for t.objective > 0 {
		if t.work >= limit {
			return false
		}
		row, column := t.entering()
		if row == none {
			break
		}
		t.pivot(row, column)
	}
	return true
}

// entering returns the nodes of a cell with u_i + v_j > c_ij, or none. Cells of cost 0 are tried row by
// row. Among those of cost 1, only that of the largest u and the largest v can be the one.
func (t *table) entering() (row, column int32) {
	m := t.M()
	for range m {
		row, column = t.next, t.root
		if t.next++; t.next == m {
			t.next = 0
		}
		if !t.out[row] {
			for _, j := range t.Tasks.Of(row) {
				if t.nodes[m+j].potential > t.nodes[column].potential {
					column = m + j
				}
			}
			t.work += 2 * int64(len(t.Tasks.Of(row)))
		}
		if t.work += 4; t.nodes[row].potential+t.nodes[column].potential > 0 {
			return row, column
		}
	}
	if row, column = t.highest(0, m), t.highest(m, t.root); t.nodes[row].potential+t.nodes[column].potential > 1 {
		return row, column
	}
	return none, none
}

func (t *table) highest(from, to int32) (best int32) {
	best = from
	for v := from; v < to; v++ {
		if t.nodes[v].potential > t.nodes[best].potential {
			best = v
		}
	}
	t.work += int64(to - from)
	return best
}

// pivot brings a cell into the basis. Its cycle goes up the tree from the row and from the column, to where
// the two paths meet. x falls in the cells of rows on the first path and of columns on the second.
func (t *table) pivot(row, column int32) {
	apex := t.commonAncestor(row, column)
	// Of the cells that fall to 0, the last from the apex by way of the row leaves. That keeps the tree strong.
	leaving, below, above, theta := int32(none), row, column, int64(0)
	for v := row; v != apex; v = t.nodes[v].parent {
		if t.isRow(v) && (leaving == none || t.nodes[v].x < theta) {
			leaving, theta = v, t.nodes[v].x
		}
	}
	for v := column; v != apex; v = t.nodes[v].parent {
		if !t.isRow(v) && (leaving == none || t.nodes[v].x <= theta) {
			leaving, theta, below, above = v, t.nodes[v].x, column, row
		}
	}
	for _, end := range []int32{row, column} {
		for v := end; v != apex; v = t.nodes[v].parent {
			if t.isRow(v) == t.isRow(end) {
				t.nodes[v].x -= theta
			} else {
				t.nodes[v].x += theta
			}
		}
	}
	// What the leaving cell cuts off is turned over, and hangs from the entering one.
	for v, parent, x := below, above, theta; parent != leaving; {
		old := t.nodes[v]
		t.detach(v)
		t.attach(v, parent, x)
		v, parent, x = old.parent, v, old.x
	}
	t.correct(below)
}

func (t *table) commonAncestor(v, w int32) int32 {
	for ; v != w; t.work += 12 {
		if t.nodes[v].depth < t.nodes[w].depth {
			v, w = w, v
		}
		v = t.nodes[v].parent
	}
	return v
}

func (t *table) attach(v, parent int32, x int64) {
	n, first := &t.nodes[v], &t.nodes[parent].firstChild
	n.parent, n.before, n.after, n.x = parent, none, *first, x
	n.one = t.one(min(v, parent), max(v, parent)-t.M())
	if *first != none {
		t.nodes[*first].before = v
	}
	*first = v
	t.work += 20
}

func (t *table) detach(v int32) {
	n := t.nodes[v]
	if n.before == none {
		t.nodes[n.parent].firstChild = n.after
	} else {
		t.nodes[n.before].after = n.after
	}
	if n.after != none {
		t.nodes[n.after].before = n.before
	}
}
