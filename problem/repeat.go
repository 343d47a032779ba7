package problem

import (
	"hash/maphash"
	"math/bits"
)

// firstRepeat returns the least k below count for which name(k) equals an earlier name, or -1 if there is none.
// It keeps the names' positions in a hash table with linear probing, which is at most half full.
func firstRepeat(count int, name func(int) string) int {
	hashes, seed := make([]uint64, count), maphash.MakeSeed()
	for k := range hashes {
		hashes[k] = maphash.String(seed, name(k))
	}
	slots := make([]int32, 2<<bits.Len(uint(count))) // a name's position plus 1, or 0 if the slot is empty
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
