package paper

import "slices"

// augment is the algorithm in the proof of Theorem 2. It solves the problems Z_p on the first p columns in
// next, each from the one before. If some Z_p has no solution, it finds a set J that breaks the condition.
func (r *run) augment() { r.complete(r.emptyPoint()) }

// complete places the columns that a point lacks. Those that it has must be on cells of A.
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

type chains struct {
	*matrix
	x       point
	held    [][]int32 // by row: its columns
	via     []int32   // by row: the column that brought it into I
	seenFor []int32   // by row: p + 1 if it is in the set I of Z_p
}

// place does steps a to f for column p. The paper lets the sets I^k grow for ever; once they stop, their
// rows are full and all who can do p or J^k, so those columns are the violated set, which place returns.
func (z *chains) place(p int32) (violated []int32) {
	columns := []int32{p} // p, then J^k
	for newFrom := 0; newFrom < len(columns); {
		var rows []int32 // what I^k adds (steps a and c)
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

// withRoom returns a row that is not full, or none. The paper leaves the choice open: a row in use comes
// first, since it adds nothing to (1), and then the largest D.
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

// reassign is steps d to f: row i_k takes a column of J^(k-1) from a row of I^(k-1), and so on down to p.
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
