package paper

import "slices"

// workSlice is how much work, in the units of table.work, is done between two checks for the end of the context.
const workSlice = 1_000_000

// potentials solves (12)-(15) on all rows by the method of potentials, the simplex method for transportation problems. By
// Theorem 3, an optimum of 0 is a feasible point: potentials offers it as a record, and returns the solved table. Any other
// optimum shows that there is no feasible point: potentials sets r.violated and returns nil. It also returns nil if the
// context ends.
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
	r.complete(x) // must fail, and in failing sets r.violated
	return nil
}

// table is the transportation problem (12)-(15) with a basis. The cost c_ij is 1 in a forbidden cell and 0 in any other. A
// dummy column of cost 0 takes the surplus capacity.
//
// The basis is a tree whose nodes are the rows, the columns and, as its root, the dummy column. Every node but the root also
// stands for the basic cell that joins it to its parent. The potentials, u_i of the rows and v_j of the columns, satisfy u_i
// + v_j = c_ij in each basic cell.
//
// The tree is kept strongly feasible: in every basic cell with x = 0, the row is the child and the column is the parent.
// Each degenerate pivot then lowers sum(u) - sum(v), so no basis comes twice and the method cannot cycle. It also follows
// that a column's parent is the row that takes it.
//
// A row is taken out of the problem by making all its cells forbidden. That changes only costs, so the basis stays valid,
// and only the potentials of that row's subtree need correcting.
type table struct {
	*matrix
	objective int // the number of forbidden cells in use, which is (12)
	work      int64

	out   []bool // by row: whether it is taken out of the problem
	nodes []node // rows, then columns, then the dummy
	root  int32
	next  int32 // the row at which entering resumes its search
	stack []int32
}

// node is a row or a column in the tree of the basis. x is the amount in the cell that joins it to its parent.
type node struct {
	parent, firstChild, before, after int32 // before and after are the previous and the next sibling
	depth                             int32
	potential                         int32
	x                                 int64
	one                               bool // whether a_ij is 1 in the cell that joins it to its parent
	costly                            bool // whether it is a column on a forbidden cell, and so adds 1 to the objective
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

// correct recomputes the potentials and depths of a node and of all below it, and updates the objective to match.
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

// solve pivots until the basis is optimal, and then returns true. It returns false if t.work reaches the limit first, and
// can be called again to continue.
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

// entering returns the row's and the column's node of a cell with u_i + v_j > c_ij, or none if the basis is optimal. It
// tries the cells of cost 0 row by row. Of the cells of cost 1 it need only try the one with the largest u and the largest
// v.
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

// highest returns the node in [from, to) with the largest potential.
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

// pivot brings a cell into the basis. The cell closes a cycle with the two paths that lead up the tree, from its row and
// from its column, to their common ancestor, the apex. Around the cycle x rises and falls by theta in turn. It falls in the
// cells of the row nodes on the row's path, and of the column nodes on the column's path.
func (t *table) pivot(row, column int32) {
	apex := t.commonAncestor(row, column)
	// Of the cells that fall to 0, the one that leaves is the last on a walk around the cycle from the apex, down to the row
	// and up from the column. That choice keeps the tree strongly feasible.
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
	// Removing the leaving cell cuts off a subtree. Hang it from the entering cell, by reversing the parent links on the
	// path between the two cells.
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
