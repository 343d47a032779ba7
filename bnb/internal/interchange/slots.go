package interchange

import "math/bits"

// slot is a member's number in a small team. A member who leaves frees its slot for the next one who joins.
type slot = uint8

const (
	// MostMembers is the size of the largest team that a Capacitated search can hold.
	MostMembers = 127

	// unassigned is the slot of a pseudo-member who holds all the units that no member has taken.
	unassigned slot = MostMembers
)

// slots is a set of slots, as two words of bits.
type slots struct{ low, high uint64 }

// only returns the set of one slot. A shift by 64 or more gives 0, so exactly one of the two words gets the bit.
func only(k slot) slots { return slots{1 << k, 1 << (k - 64)} }

func (a slots) or(b slots) slots      { return slots{a.low | b.low, a.high | b.high} }
func (a slots) and(b slots) slots     { return slots{a.low & b.low, a.high & b.high} }
func (a slots) without(b slots) slots { return slots{a.low &^ b.low, a.high &^ b.high} }
func (a slots) meets(b slots) bool    { return a.low&b.low|a.high&b.high != 0 }
func (a slots) empty() bool           { return a.low|a.high == 0 }
func (a slots) count() int            { return bits.OnesCount64(a.low) + bits.OnesCount64(a.high) }

// first returns the lowest slot of a set that is not empty.
func (a slots) first() slot {
	if a.low != 0 {
		return slot(bits.TrailingZeros64(a.low))
	}
	return slot(64 + bits.TrailingZeros64(a.high))
}

// all yields the set's slots in rising order.
func (a slots) all(yield func(slot) bool) {
	for ; a.low != 0; a.low &= a.low - 1 {
		if !yield(slot(bits.TrailingZeros64(a.low))) {
			return
		}
	}
	for ; a.high != 0; a.high &= a.high - 1 {
		if !yield(slot(64 + bits.TrailingZeros64(a.high))) {
			return
		}
	}
}
