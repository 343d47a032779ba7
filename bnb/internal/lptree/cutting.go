package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/technique"
)

const (
	keptSlack   = 0.01 // a row with more slack than this may leave the LP
	cutLifetime = 200  // nodes for which a cut stays in the pool without being violated

	// A cut's depth is its distance from the LP solution that it cuts off. Shallower cuts and rows than these are not added.
	rootCutDepth = 1e-4
	nodeCutDepth = 0.02
	nodeRowDepth = 0.02
)

// rowsPerRound is how many violated rows are taken from the pool at once. A tableau takes few, since each row slows every
// pivot. The revised simplex takes all, since its cost lies in factoring the basis again after each round.
func (x *Relaxation) rowsPerRound() int {
	if x.Dense {
		return 30
	}
	return math.MaxInt
}

func (x *Relaxation) addRows(n *node) {
	n.Compact(keptSlack)
	for _, row := range x.rows {
		n.AddRow(row)
	}
}

// cutLimits returns how many cuts a round may add, and how many terms a zero-half or Gomory cut may have. A cut with many
// terms makes the basis dense, and so slows every later pivot.
func (x *Relaxation) cutLimits() (count, terms int) {
	const few, short = 50, 28
	if x.Dense {
		return few, short
	}
	return max(few, len(x.fractional)/2), 100 + 4*x.Pairs()/int(x.N())
}

// separate adds new cuts for the last LP solution to the pool and the node, and reports whether it found any.
func (x *Relaxation) separate(n *node, depth float64, atRoot bool) bool {
	off := x.part.Off
	most, terms := x.cutLimits()
	// Where work may stay undone, zero-half and Gomory cuts gain slowly. If few performers are fractional, branching is quicker.
	const few = 100
	atRoot = atRoot && (!x.part.Partial() || len(x.fractional) > few || x.part.Eager())
	if !off.Has(technique.HallCuts) && x.CapacityBinds {
		x.count("hall-cuts.cuts", func() { x.separator.Hall(&x.point, depth) })
	}
	if atRoot && !off.Has(technique.ZeroHalfCuts) && x.zeroHalf.due() {
		x.zeroHalf.record(x.count("zero-half-cuts.cuts", func() { x.separator.ZeroHalf(x.pool, &x.point, depth, terms) }))
	}
	if atRoot && !off.Has(technique.GomoryCuts) && x.gomory.due() {
		x.gomory.record(x.count("gomory-cuts.cuts", func() { x.separateGomory(n, depth, terms) }))
	}
	x.rows = x.separator.Take(x.rows[:0], most)
	for _, row := range x.rows {
		x.pool.Add(row)
	}
	x.addRows(n)
	return len(x.rows) > 0
}

// count runs one kind of separation, and reports whether it found a cut.
func (x *Relaxation) count(key string, separate func()) bool {
	before := x.separator.Found()
	separate()
	x.tally.Count(key, int64(x.separator.Found()-before))
	return x.separator.Found() > before
}

// separateGomory tries the tableau's rows of the fractional performers.
func (x *Relaxation) separateGomory(n *node, depth float64, mostTerms int) {
	end := x.Work() + 1_000_000 + 200*int64(x.Pairs())
	for k := 0; k < len(x.fractional) && x.Work() < end; k++ {
		x.nextGomory++
		x.separator.Gomory(n.Combination(x.fractional[x.nextGomory%len(x.fractional)]), &x.point, depth, mostTerms)
	}
}

// schedules say when the root tries each kind of cut.
type schedules struct {
	zeroHalf, gomory cutSchedule
	nextGomory       int
}

// cutSchedule spaces out the rounds of one kind of cut. It skips gap rounds between tries. The gap grows by one after each
// try, and halves after a try that found a cut.
type cutSchedule struct{ gap, wait int }

func (c *cutSchedule) due() bool {
	c.wait--
	return c.wait < 0
}

func (c *cutSchedule) record(found bool) bool {
	const longestGap = 64
	if c.gap = min(c.gap+1, longestGap); found {
		c.gap /= 2
	}
	c.wait = c.gap
	return found
}
