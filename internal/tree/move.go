package tree

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Move is a change to a team: who leaves and who joins. Its size does not depend on the team's, and it can be made on any team
// that has its leavers. So moves that different searchers find at the same time can all be kept.
type Move struct {
	Leaving []int32 `json:"leaving,omitempty"`
	Joining []int32 `json:"joining,omitempty"`
}

// Size returns how many performers leave or join.
func (m Move) Size() int { return len(m.Leaving) + len(m.Joining) }

// MoveTo returns the move that turns the team into another team of the same part. It compares 64 performers at a time.
func (t Team) MoveTo(other Team) (m Move) {
	for at := 0; at < max(len(t.Bits), len(other.Bits)); at += 8 {
		before, after := t.word(at), other.word(at)
		for changed := before ^ after; changed != 0; changed &= changed - 1 {
			if k := bits.TrailingZeros64(changed); before>>k&1 == 1 {
				m.Leaving = append(m.Leaving, int32(8*at+k))
			} else {
				m.Joining = append(m.Joining, int32(8*at+k))
			}
		}
	}
	return m
}

// word returns the eight bytes of Bits that begin at the given one. Bytes beyond the end count as 0.
func (t Team) word(at int) uint64 {
	if at+8 <= len(t.Bits) {
		return binary.LittleEndian.Uint64(t.Bits[at:])
	}
	var padded [8]byte
	copy(padded[:], t.Bits[min(at, len(t.Bits)):])
	return binary.LittleEndian.Uint64(padded[:])
}

// Fits reports whether every performer that a move names has a place in the team's Bits.
func (t Team) Fits(m Move) bool {
	outside := func(i int32) bool { return i < 0 || int(i/8) >= len(t.Bits) }
	return !slices.ContainsFunc(m.Leaving, outside) && !slices.ContainsFunc(m.Joining, outside)
}

// After returns the team after a move that Fits it, with the given cost.
func (t Team) After(m Move, cost int64) Team {
	t.Bits, t.Cost = slices.Clone(t.Bits), cost
	for _, i := range m.Leaving {
		t.Bits[i/8] &^= 1 << (i % 8)
	}
	for _, i := range m.Joining {
		t.Bits[i/8] |= 1 << (i % 8)
	}
	return t
}
