package paper

import "slices"

// augment is the algorithm in the proof of Theorem 2. Z_p is the problem on the first p columns. The algorithm solves each
// Z_p from the solution of the one before, by an augmenting path. If some Z_p has no solution, it finds a set J of columns
// that breaks the theorem's condition.
func (r *run) augment() { r.complete(r.emptyPoint()) }

// complete places the columns that have no row in x, and offers the point as a record. If a column cannot be placed, it sets
// r.violated instead. The columns that x has placed already must not be on forbidden cells.
func (r *run) complete(x point) {
	z := chains{matrix: r.matrix, x: x, held: make([][]int32, r.M()), via: make([]int32, r.M()), seenFor: make([]int32, r.M())}
	for j, i := range x {
		if i != none {
			z.held[i] = append(z.held[i], int32(j))
		}
	}
	for p := range r.N() {
		if r.ctx.Err() != nil {
			return
		}
		if x[p] == none {
			if r.violated = z.place(p); r.violated != nil {
				return
			}
		}
	}
	r.offer(x)
}

// chains is the state of the search for augmenting paths: chains of rows, each of which passes a column on to the next. I is
// the set of rows that the search for the current column has reached.
type chains struct {
	*matrix
	x       point
	held    [][]int32 // by row: its columns
	via     []int32   // by row: the column that brought it into I
	seenFor []int32   // by row: p + 1 if it is in the set I of Z_p
}

// place gives column p to a row, by the paper's steps a to f, and returns nil. It is a breadth-first search: I^k is the set
// of rows reached in k rounds, and J^k the set of columns that they hold.
//
// The paper does not say what to do if the sets stop growing. Then every row that can take p or a column of J^k is in I^k
// and is full. So those columns break Theorem 2's condition, and place returns them.
func (z *chains) place(p int32) (violated []int32) {
	columns := []int32{p} // p, then J^k
	for newFrom := 0; newFrom < len(columns); {
		var rows []int32 // the rows that are new in I^k (steps a and c)
		for _, j := range columns[newFrom:] {
			for _, i := range z.Performers().Of(j) {
				if z.seenFor[i] != p+1 {
					z.seenFor[i], z.via[i], rows = p+1, j, append(rows, i)
				}
			}
		}
		if i := z.withRoom(rows); i != none { // step b
			z.reassign(i)
			return nil
		}
		newFrom = len(columns)
		for _, i := range rows {
			columns = append(columns, z.held[i]...)
		}
	}
	return columns
}

// withRoom returns one of the rows that is not full, or none. The paper leaves the choice open. This prefers a row that is
// in the team already, since that does not make the team larger, and otherwise the row with the largest D.
func (z *chains) withRoom(rows []int32) (best int32) {
	best = none
	for _, i := range rows {
		switch {
		case int64(len(z.held[i])) == z.Capacity[i]:
		case len(z.held[i]) > 0 || z.Required[i]:
			return i
		case best == none || z.Capacity[i] > z.Capacity[best]:
			best = i
		}
	}
	return best
}

// reassign is steps d to f. Row i, which has room, takes the column through which the search reached it. The row that held
// that column does the same in turn, and so on until the new column p is placed.
func (z *chains) reassign(i int32) {
	for i != none {
		j := z.via[i]
		giver := z.x[j]
		if z.x[j], z.held[i] = i, append(z.held[i], j); giver != none {
			z.held[giver] = slices.DeleteFunc(z.held[giver], func(held int32) bool { return held == j })
		}
		i = giver
	}
}
