// Package names numbers strings by their first appearance.
//
// With millions of names, most of the time goes into cache misses. A Go map has three for each name, one after the
// other. An Index has one for a short name, and the misses of a batch overlap.
package names

import (
	"hash/maphash"
	"math/bits"
)

// Index is a hash table with linear probing that is at most half full. The zero value is empty.
type Index struct {
	Names []string // by number

	slots   []slot // a power of two of them
	hashes  []uint64
	touched int32 // keeps the loads that warm the cache from being compiled away
}

type slot struct {
	key    key
	number int32 // from 1; 0 in a free slot
}

// key is a short stand-in for a name: one byte for its length, capped at 12, and then its last 11 bytes. It identifies a
// name of up to 11 bytes without a look at the name itself.
type key [12]byte

var seed = maphash.MakeSeed()

// Add returns the number of a name, and whether it is new.
func (x *Index) Add(name string) (number int, isNew bool) {
	x.reserve(1)
	s := x.find(name, maphash.String(seed, name))
	if isNew = s.number == 0; isNew {
		x.occupy(s, name)
	}
	return int(s.number - 1), isNew
}

// Numbers returns the number of each name. It keeps a copy of those that are new.
func (x *Index) Numbers(batch [][]byte) []int {
	x.reserve(len(batch))
	x.hashes = x.hashes[:0]
	for _, name := range batch {
		x.hashes = append(x.hashes, maphash.Bytes(seed, name))
	}
	for _, hash := range x.hashes {
		x.touched ^= x.slots[hash&uint64(len(x.slots)-1)].number
	}
	numbers := make([]int, len(batch))
	for k, name := range batch {
		s := x.find(string(name), x.hashes[k])
		if s.number == 0 {
			x.occupy(s, string(name))
		}
		numbers[k] = int(s.number - 1)
	}
	return numbers
}

func keyOf(name string) (k key) {
	k[0] = byte(min(len(name), len(k)))
	copy(k[1:], name[max(0, len(name)-len(k)+1):])
	return k
}

// find returns the name's slot, or the free one where it belongs.
func (x *Index) find(name string, hash uint64) *slot {
	for k := keyOf(name); ; hash++ {
		s := &x.slots[hash&uint64(len(x.slots)-1)]
		if s.number == 0 || s.key == k && (len(name) < len(k) || x.Names[s.number-1] == name) {
			return s
		}
	}
}

func (x *Index) occupy(s *slot, name string) {
	x.Names = append(x.Names, name)
	*s = slot{keyOf(name), int32(len(x.Names))}
}

func (x *Index) reserve(more int) {
	wanted := 2 * (len(x.Names) + more)
	if wanted <= len(x.slots) {
		return
	}
	x.slots = make([]slot, 1<<bits.Len(uint(wanted)))
	for number, name := range x.Names {
		*x.find(name, maphash.String(seed, name)) = slot{keyOf(name), int32(number + 1)}
	}
}
