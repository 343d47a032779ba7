package problem

import (
	"hash/maphash"
	"math/bits"
)

// firstRepeat returns the position of the first of so many names that equals an earlier one, or -1.
func firstRepeat(count int, name func(int) string) int {
	hashes, seed := make([]uint64, count), maphash.MakeSeed()
	for k := range hashes {
		hashes[k] = maphash.String(seed, name(k))
	}
	slots := make([]int32, 2<<bits.Len(uint(count))) // positions, from 1
	mask := uint64(len(slots) - 1)
	for k, hash := range hashes {
		at := hash & mask
		for ; slots[at] != 0; at = (at + 1) & mask {
			if earlier := int(slots[at] - 1); hashes[earlier] == hash && name(earlier) == name(k) {
				return k
			}
		}
		slots[at] = int32(k + 1)
	}
	return -1
}
