package cuts

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// paritySystem holds nearly tight rows modulo 2. Half the sum of some rows, rounded up, cuts off the
// point exactly when its need is odd and
//
//	their slacks + sum over the performers of odd weight of min(y, 1-y)  <  1,
//
// where performers above 1/2 are complemented. Gaussian elimination looks for such sums.
type paritySystem struct {
	rows       []parityRow
	entries    []int32 // in the pool, of each original row
	fractional []int32 // by column: the performer; those nearest 1/2 first
	column     []int32 // by performer: its column + 1, or 0
	words      []uint64
}

type parityRow struct {
	odd, parts []uint64 // bit sets: the columns of odd weight, and the original rows summed
	oddNeed    bool
	slack      float64 // at least that of the rows summed
	pivoted    bool
	tried      bool
}

// ZeroHalf looks for zero-half cuts among the pool's rows, and reports whether it found any.
// The pool must just have scanned the point.
func (s *Separator) ZeroHalf(pool *Pool, point *Point, depth float64) (found bool) {
	const mostTries, mostTerms = 100, 28
	p, before, tries := &s.parity, len(s.found), 0
	p.load(pool, point)
	s.Work += int64(len(p.words) + 50*len(p.rows))
	for c := 0; c <= len(p.fractional) && tries < mostTries; c++ {
		for r := range p.rows {
			if row := &p.rows[r]; !row.tried && row.oddNeed && p.violates(row, point) {
				tries++
				// A long cut fills the tableau, and gains little.
				if s.sumRows(pool, row.parts); len(s.sum.performers) <= mostTerms {
					half := rounding{divisor: 2, threshold: 0.5}
					s.collectTerms(point)
					s.keep(half, s.efficacy(half), depth, point)
				}
			}
			p.rows[r].tried = true
		}
		if c < len(p.fractional) {
			s.Work += p.eliminate(c)
		}
	}
	return len(s.found) > before
}

func (p *paritySystem) load(pool *Pool, point *Point) {
	const mostSlack, mostWeight, mostRows = 0.5, 64, 2000
	p.fractional, p.entries = p.fractional[:0], p.entries[:0]
	for _, i := range point.Support {
		if point.Y[i] < 1-tolerance {
			p.fractional = append(p.fractional, i)
		}
	}
	slices.SortFunc(p.fractional, func(a, b int32) int { return cmp.Compare(math.Abs(point.Y[a]-0.5), math.Abs(point.Y[b]-0.5)) })
	p.column = append(p.column[:0], make([]int32, len(point.Y))...)
	for c, i := range p.fractional {
		p.column[i] = int32(c + 1)
	}
	for k, e := range pool.entries {
		if pool.slack[k] < mostSlack && e.largest <= mostWeight && len(p.entries) < mostRows {
			p.entries = append(p.entries, int32(k))
		}
	}
	oddWords := len(p.fractional)/64 + 1
	rowWords := oddWords + len(p.entries)/64 + 1
	p.words, p.rows = append(p.words[:0], make([]uint64, rowWords*len(p.entries))...), p.rows[:0]
	for r, k := range p.entries {
		e, words := pool.entries[k], p.words[r*rowWords:][:rowWords]
		row := parityRow{odd: words[:oddWords], parts: words[oddWords:], oddNeed: int64(e.Need)%2 == 1, slack: max(0, pool.slack[k])}
		row.parts[r/64] = 1 << (r % 64)
		for x, i := range e.Performers {
			if int64(e.Weights[x])%2 == 0 {
				continue
			}
			row.oddNeed = row.oddNeed != (point.Y[i] > 0.5)
			if c := p.column[i] - 1; c >= 0 {
				row.odd[c/64] |= 1 << (c % 64)
			}
		}
		p.rows = append(p.rows, row)
	}
}

func (p *paritySystem) violates(row *parityRow, point *Point) bool {
	const most = 0.9
	total := row.slack
	for w, word := range row.odd {
		for ; word != 0 && total < most; word &= word - 1 {
			y := point.Y[p.fractional[w*64+bits.TrailingZeros64(word)]]
			total += least(y, 1-y)
		}
	}
	return total < most
}

// eliminate clears column c from all rows but the tightest unused one that has it.
func (p *paritySystem) eliminate(c int) (work int64) {
	word, bit := c/64, uint64(1)<<(c%64)
	var pivot *parityRow
	for r := range p.rows {
		if row := &p.rows[r]; row.odd[word]&bit != 0 && !row.pivoted && (pivot == nil || row.slack < pivot.slack-tolerance) {
			pivot = row
		}
	}
	if work = 4 * int64(len(p.rows)); pivot == nil {
		return work
	}
	pivot.pivoted = true
	for r := range p.rows {
		row := &p.rows[r]
		if row == pivot || row.odd[word]&bit == 0 {
			continue
		}
		for w := range row.odd {
			row.odd[w] ^= pivot.odd[w]
		}
		for w := range row.parts {
			row.parts[w] ^= pivot.parts[w]
		}
		row.oddNeed, row.slack, row.tried = row.oddNeed != pivot.oddNeed, row.slack+pivot.slack, false
		work += int64(20 + len(row.odd) + len(row.parts))
	}
	return work
}

// sumRows makes the separator's sum that of the chosen rows of the parity system.
func (s *Separator) sumRows(pool *Pool, chosen []uint64) {
	s.sum.reset()
	for w, word := range chosen {
		for ; word != 0; word &= word - 1 {
			e := pool.entries[s.parity.entries[w*64+bits.TrailingZeros64(word)]]
			s.sum.need += int64(e.Need)
			for x, i := range e.Performers {
				s.sum.add(i, int64(e.Weights[x]))
			}
			s.Work += 3 * int64(len(e.Performers))
		}
	}
}
