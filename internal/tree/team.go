package tree

import "math/bits"

// Team is a team for one part. It does not change once made.
type Team struct {
	Part int    `json:"part"`
	Cost int64  `json:"cost"`
	Bits []byte `json:"bits"` // bit i%8 of byte i/8 is set for member i
}

// NewTeam returns the team of the given members, in a part of so many performers.
func NewTeam(part int, performers int32, members []int32, cost int64) Team {
	t := Team{Part: part, Cost: cost, Bits: make([]byte, (performers+7)/8)}
	for _, i := range members {
		t.Bits[i/8] |= 1 << (i % 8)
	}
	return t
}

// Has reports whether performer i is a member.
func (t Team) Has(i int32) bool { return int(i/8) < len(t.Bits) && t.Bits[i/8]>>(i%8)&1 == 1 }

// Size returns the number of members.
func (t Team) Size() (members int) {
	for at := 0; at < len(t.Bits); at += 8 {
		members += bits.OnesCount64(t.word(at))
	}
	return members
}

// Members lists the members in rising order.
func (t Team) Members() (members []int32) {
	for k, b := range t.Bits {
		for ; b != 0; b &= b - 1 {
			members = append(members, int32(8*k+bits.TrailingZeros8(b)))
		}
	}
	return members
}
