package lp

import (
	"iter"
	"math"
	"math/bits"
)

// vector stores all its values, and a bit set of marks that includes every nonzero. A triangular solve visits only the marked
// entries, in order, and skips 64 zeros with one test. That makes it fast on very sparse vectors (a hypersparse solve).
type vector struct {
	values []float64
	marks  []uint64
	usual  int // a running mean of the number of marks at reset, which predicts the density
}

// reset makes the vector n zeros.
func (v *vector) reset(n int) {
	words := (n + 63) / 64
	if words != len(v.marks) {
		v.values, v.marks = zeroed(v.values, 64*words), zeroed(v.marks, words)
		return
	}
	count := 0
	for w, word := range v.marks {
		if word != 0 {
			clear(v.values[64*w:][:64])
			v.marks[w], count = 0, count+bits.OnesCount64(word)
		}
	}
	v.usual = (3*v.usual + count) / 4
}

func (v *vector) isDense() bool { return 5*v.usual > 2*len(v.values) }

// remark recomputes the marks of the first count values.
func (v *vector) remark(count int32) (work int64) {
	for w := range (count + 63) / 64 {
		var word uint64
		for bit, x := range v.values[64*w:][:64] {
			var mark uint64
			if x != 0 {
				mark = 1
			}
			word |= mark << (bit & 63)
		}
		v.marks[w] = word
	}
	return int64(count / 2)
}

func (v *vector) add(k int32, x float64) {
	v.values[k] += x
	v.marks[k>>6] |= 1 << (k & 63)
}

// subtract subtracts x times the sparse vector entries from v.
func (v *vector) subtract(x float64, entries []entry) {
	values, marks := v.values, v.marks
	for _, e := range entries {
		values[e.index] -= x * e.value
		marks[e.index>>6] |= 1 << (e.index & 63)
	}
}

func (v *vector) dot(entries []entry) (sum float64) {
	values := v.values
	for _, e := range entries {
		sum += values[e.index] * e.value
	}
	return sum
}

// all yields the values that are not negligible.
func (v *vector) all() iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		for w, word := range v.marks {
			for ; word != 0; word &= word - 1 {
				k := int32(64*w + bits.TrailingZeros64(word))
				if x := v.values[k]; math.Abs(x) > negligible && !yield(k, x) {
					return
				}
			}
		}
	}
}

type entry struct {
	index int32
	value float64
}

// lists holds many lists of entries in one array: list k is entries[start[k]:start[k+1]]. To add a list, append to entries and
// then call close.
type lists struct {
	start   []int32
	entries []entry
}

func (l *lists) reset()             { l.start, l.entries = append(l.start[:0], 0), l.entries[:0] }
func (l *lists) close()             { l.start = append(l.start, int32(len(l.entries))) }
func (l *lists) count() int32       { return int32(len(l.start) - 1) }
func (l *lists) of(k int32) []entry { return l.entries[l.start[k]:l.start[k+1]] }

func (l *lists) copyFrom(source *lists) {
	l.start, l.entries = append(l.start[:0], source.start...), append(l.entries[:0], source.entries...)
}

// transpose makes l the transpose of source, whose indices are below n.
func (l *lists) transpose(source *lists, n int) {
	// This is a counting sort, as in model.Lists.Transpose. An index is counted in start[index+2], so after the prefix sums
	// start[index+1] is where its list begins. Filling the list advances that to where the next list begins.
	start, entries := zeroed(l.start, n+2), withLength(l.entries[:0], len(source.entries))
	for _, e := range source.entries {
		start[e.index+2]++
	}
	for k := range n {
		start[k+2] += start[k+1]
	}
	for k := range source.count() {
		for _, e := range source.of(k) {
			entries[start[e.index+1]] = entry{k, e.value}
			start[e.index+1]++
		}
	}
	l.start, l.entries = start[:n+1], entries
}
