package cuts

import (
	"cmp"
	"math/bits"
	"slices"
)

// paritySystem holds nearly tight rows modulo 2. Half the sum of some rows, rounded up, cuts off the
// point exactly when its need is odd and
//
//	their slacks + sum over the performers of odd weight of their distance from a bound  <  1,
//
// where performers nearer their upper bound are complemented. Gaussian elimination looks for such sums.
type paritySystem struct {
	rows       []parityRow
	entries    []int32 // by original row: its index in the pool
	fractional []int32 // by column: the performer; those farthest from a bound first
	column     []int32 // by performer: its column + 1, or 0
	words      []uint64
	taken      []bool // by entry of the pool: some system for the current point has already included it
}

type parityRow struct {
	odd, summed []uint64 // bit sets: the columns of odd weight, and the original rows summed
	oddNeed     bool
	slack       float64 // an upper bound on the total slack of the rows summed
	pivoted     bool
	tried       bool
}

// ZeroHalf looks for zero-half cuts: sums of the pool's rows, halved and rounded up. It keeps those that have at most mostTerms
// terms and cut off the point by at least the distance depth. It reads the pool's slacks, so the last call of pool.Violated must
// have been for this point.
func (s *Separator) ZeroHalf(pool *Pool, point *Point, depth float64, mostTerms int) {
	p := &s.parity
	p.taken = append(p.taken[:0], make([]bool, len(pool.entries))...)
	if p.column == nil {
		p.column = make([]int32, len(point.Y))
	}
	for _, i := range point.Support {
		if point.distance(i) < tolerance {
			continue
		}
		if s.Work += p.gather(pool, point, i); len(p.entries) > 0 {
			p.load(pool, point)
			s.searchParity(pool, point, depth, mostTerms)
		}
		for _, i := range p.fractional {
			p.column[i] = 0
		}
	}
}

// gather collects the rows of one parity system: the nearly tight rows that are connected to the performer first through
// fractional performers, nearest first. Elimination takes cubic time, so gather stops at about mostRows rows.
func (p *paritySystem) gather(pool *Pool, point *Point, first int32) (work int64) {
	const mostSlack, mostWeight, mostRows = 0.5, 64, 1000
	p.entries, p.fractional, p.column[first] = p.entries[:0], append(p.fractional[:0], first), 1
	for next := 0; next < len(p.fractional) && len(p.entries) < mostRows; next++ {
		for _, t := range pool.columns[p.fractional[next]] {
			e := &pool.entries[t.entry]
			if work += 3; p.taken[t.entry] || pool.slack[t.entry] >= mostSlack || e.largest > mostWeight || e.IsLimit() {
				continue
			}
			p.taken[t.entry], p.entries, work = true, append(p.entries, t.entry), work+8*int64(len(e.Performers))
			for _, i := range e.Performers {
				if p.column[i] == 0 && point.distance(i) >= tolerance {
					p.column[i], p.fractional = 1, append(p.fractional, i)
				}
			}
		}
	}
	return work
}

func (s *Separator) searchParity(pool *Pool, point *Point, depth float64, mostTerms int) {
	const mostTries = 100
	p, tries := &s.parity, 0
	s.Work += int64(len(p.words) + 50*len(p.rows))
	for c := 0; c <= len(p.fractional) && tries < mostTries; c++ {
		for r := range p.rows {
			if row := &p.rows[r]; !row.tried && row.oddNeed && p.violates(row, point) {
				tries++
				if s.sumRows(pool, row.summed); len(s.sum.performers) <= mostTerms {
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
}

func (p *paritySystem) load(pool *Pool, point *Point) {
	slices.SortFunc(p.fractional, func(a, b int32) int { return cmp.Compare(point.distance(b), point.distance(a)) })
	for c, i := range p.fractional {
		p.column[i] = int32(c + 1)
	}
	oddWords := len(p.fractional)/64 + 1
	rowWords := oddWords + len(p.entries)/64 + 1
	p.words, p.rows = append(p.words[:0], make([]uint64, rowWords*len(p.entries))...), p.rows[:0]
	for r, k := range p.entries {
		e, words := pool.entries[k], p.words[r*rowWords:][:rowWords]
		row := parityRow{odd: words[:oddWords], summed: words[oddWords:], oddNeed: int64(e.Need)%2 == 1, slack: max(0, pool.slack[k])}
		row.summed[r/64] = 1 << (r % 64)
		for x, i := range e.Performers {
			if int64(e.Weights[x])%2 == 0 {
				continue
			}
			row.oddNeed = row.oddNeed != (point.fraction(i) > 0.5 && point.Count[i]%2 == 1)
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
			total += point.distance(p.fractional[w*64+bits.TrailingZeros64(word)])
		}
	}
	return total < most
}

// eliminate is one step of Gaussian elimination modulo 2. Among the rows that are odd in column c and have not been a pivot, it
// takes the one of least slack, and adds it to every other row that is odd there.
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
		for w := range row.summed {
			row.summed[w] ^= pivot.summed[w]
		}
		row.oddNeed, row.slack, row.tried = row.oddNeed != pivot.oddNeed, row.slack+pivot.slack, false
		work += int64(20 + len(row.odd) + len(row.summed))
	}
	return work
}

// sumRows makes the separator's sum that of the chosen rows of the parity system.
func (s *Separator) sumRows(pool *Pool, chosen []uint64) {
	s.sum.reset()
	s.trace.begin(nil)
	for w, word := range chosen {
		for ; word != 0; word &= word - 1 {
			e := pool.entries[s.parity.entries[w*64+bits.TrailingZeros64(word)]]
			s.sum.addRow(e.Row, 1)
			s.trace.add(e.Row)
			s.Work += 3 * int64(len(e.Performers))
		}
	}
}
