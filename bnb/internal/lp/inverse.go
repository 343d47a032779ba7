package lp

import (
	"math"
	"math/bits"
)

// factors are a basis B = LU, with rows and columns numbered by the rank of their pivot. L has a diagonal of ones.
type factors struct {
	lower, lowerByRow lists
	upper, upperByRow lists // without the diagonal
	rowOf, rankOf     []int32
	shared            bool // a copy of the LP uses these factors too, so they must not be overwritten
}

// inverse solves linear systems with a basis. It holds the basis's last LU factors, and the Forrest-Tomlin updates since then.
//
// Each basic variable has a slot, which at first is its rank. An update retires the leaving variable's slot, and gives the
// entering variable a new slot after all others, so U stays triangular. Nothing is ever deleted from U. A retired slot gets a
// reciprocal of 0 instead, which zeroes its value in every solve. So the factors never change, and copies of the LP share them.
type inverse struct {
	*factors
	reciprocal []float64 // by slot: 1 / U's diagonal entry

	// By update:
	retired []int32 // the slot of the variable that left
	spikes  lists   // U's new column
	etas    lists   // the rows of U that were added to the retired one, to clear it
}

func (b *inverse) copyFrom(source *inverse) {
	source.shared = true
	b.factors, b.reciprocal, b.retired = source.factors, append(b.reciprocal[:0], source.reciprocal...), append(b.retired[:0], source.retired...)
	b.spikes.copyFrom(&source.spikes)
	b.etas.copyFrom(&source.etas)
}

// overhead returns the work that the updates add to each solve.
func (b *inverse) overhead() int64 {
	return int64(4*len(b.retired) + len(b.spikes.entries) + len(b.etas.entries))
}

// solve replaces v, indexed by the rank of each row, with B^-1 v, indexed by slot (FTRAN). If spike is not nil, it receives the
// intermediate vector before the solve with U, which update needs.
func (b *inverse) solve(v *vector, spike *[]entry) (work int64) {
	rows := int32(len(b.rowOf))
	work = v.ascend(&b.lower, nil)
	for t, old := range b.retired {
		x := v.values[old] + v.dot(b.etas.of(int32(t)))
		if v.values[old] = 0; math.Abs(x) > negligible {
			v.add(rows+int32(t), x)
		}
	}
	if spike != nil {
		*spike = (*spike)[:0]
		for k, x := range v.all() {
			*spike = append(*spike, entry{k, x})
		}
	}
	for t := int32(len(b.retired)) - 1; t >= 0; t-- {
		if x := v.values[rows+t]; x != 0 {
			x *= b.reciprocal[rows+t]
			if v.values[rows+t] = x; math.Abs(x) > negligible {
				v.subtract(x, b.spikes.of(t))
			}
		}
	}
	return work + b.overhead() + v.descend(&b.upper, b.reciprocal)
}

// solveTransposed replaces v, indexed by slot, with B^-T v, indexed by the rank of each row (BTRAN). If eta is not nil, it
// receives the intermediate vector after the solve with U, which update needs.
func (b *inverse) solveTransposed(v *vector, eta *[]entry) (work int64) {
	rows := int32(len(b.rowOf))
	work = v.ascend(&b.upperByRow, b.reciprocal)
	for t := range int32(len(b.retired)) {
		if reciprocal := b.reciprocal[rows+t]; reciprocal != 0 {
			x := (v.values[rows+t] - v.dot(b.spikes.of(t))) * reciprocal
			if v.values[rows+t] = 0; math.Abs(x) > negligible {
				v.add(rows+t, x)
			}
		}
	}
	if eta != nil {
		*eta = (*eta)[:0]
		for k, x := range v.all() {
			*eta = append(*eta, entry{k, x})
		}
	}
	for t := int32(len(b.retired)) - 1; t >= 0; t-- {
		if x := v.values[rows+t]; x != 0 {
			v.values[rows+t] = 0
			v.add(b.retired[t], x)
			v.subtract(-x, b.etas.of(t))
		}
	}
	return work + b.overhead() + v.descend(&b.lowerByRow, nil)
}

// update replaces the column in a slot. It takes the spike from solving for the entering column, the eta from solving
// for the slot's unit vector, and the entering column's value at the slot.
func (b *inverse) update(slot int32, spike, eta []entry, pivot float64) {
	for _, e := range spike {
		if e.index != slot {
			b.spikes.entries = append(b.spikes.entries, e)
		}
	}
	diagonal := 1 / b.reciprocal[slot]
	for _, e := range eta {
		if e.index != slot {
			b.etas.entries = append(b.etas.entries, entry{e.index, e.value * diagonal})
		}
	}
	b.spikes.close()
	b.etas.close()
	b.reciprocal[slot] = 0
	b.retired, b.reciprocal = append(b.retired, slot), append(b.reciprocal, 1/(diagonal*pivot))
}

// ascend replaces v with the solution x of T x = v, by forward substitution. List k of triangle is column k of T without its
// diagonal entry, and has only indices above k. reciprocal[k] is 1 / T[k][k], and nil stands for a diagonal of ones.
func (v *vector) ascend(triangle *lists, reciprocal []float64) (work int64) {
	count := triangle.count()
	if v.isDense() {
		for k := range count {
			work += v.eliminateUnmarked(k, triangle, reciprocal)
		}
		return work + v.remark(count)
	}
	for w := range (count + 63) / 64 {
		for word := v.marks[w]; word != 0; {
			bit := bits.TrailingZeros64(word)
			k := 64*w + int32(bit)
			if k >= count {
				break
			}
			work += v.eliminate(k, triangle, reciprocal)
			word = v.marks[w] & (^uint64(1) << (bit & 63))
		}
	}
	return work + int64(count/64)
}

// descend is like ascend, but solves by back substitution: list k of triangle has only indices below k.
func (v *vector) descend(triangle *lists, reciprocal []float64) (work int64) {
	count := triangle.count()
	if v.isDense() {
		for k := count - 1; k >= 0; k-- {
			work += v.eliminateUnmarked(k, triangle, reciprocal)
		}
		return work + v.remark(count)
	}
	for w := (count+63)/64 - 1; w >= 0; w-- {
		for word := v.marks[w]; word != 0; {
			bit := bits.Len64(word) - 1
			if k := 64*w + int32(bit); k < count {
				work += v.eliminate(k, triangle, reciprocal)
			}
			word = v.marks[w] & (1<<(bit&63) - 1)
		}
	}
	return work + int64(count/64)
}

// eliminate is one step of a triangular solve. It computes unknown k, and subtracts that multiple of column k from v.
func (v *vector) eliminate(k int32, triangle *lists, reciprocal []float64) (work int64) {
	x := v.values[k]
	if reciprocal != nil {
		x *= reciprocal[k]
	}
	if math.Abs(x) <= negligible {
		v.values[k] = 0
		v.marks[k>>6] &^= 1 << (k & 63)
		return 4
	}
	entries := triangle.of(k)
	v.values[k] = x
	v.subtract(x, entries)
	return 8 + int64(len(entries))
}

// eliminateUnmarked is eliminate without updating the marks, for a vector so dense that they would cost more than they save.
func (v *vector) eliminateUnmarked(k int32, triangle *lists, reciprocal []float64) (work int64) {
	values := v.values
	x := values[k]
	if reciprocal != nil {
		x *= reciprocal[k]
	}
	if math.Abs(x) <= negligible {
		values[k] = 0
		return 1
	}
	entries := triangle.of(k)
	values[k] = x
	for _, e := range entries {
		values[e.index] -= x * e.value
	}
	return 4 + int64(len(entries))/2
}
