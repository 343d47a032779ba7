package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/technique"
)

const (
	keptSlack   = 0.01 // a row with more may leave the LP
	cutLifetime = 200  // nodes for which a cut stays in the pool without being violated

	// How far a cut must be from the point.
	rootCutDepth = 1e-4
	nodeCutDepth = 0.02
	nodeRowDepth = 0.02
)

// rowsPerRound is how many violated rows are taken from the pool. In a tableau each costs at every pivot. In the revised
// form it is each round that costs.
func (x *relaxation) rowsPerRound() int {
	if x.dense {
		return 30
	}
	return math.MaxInt
}

func (x *relaxation) addRows(n *node) {
	n.Compact(keptSlack)
	for _, row := range x.rows {
		n.AddRow(row)
	}
}

// cutLimits returns how many cuts a round may add, and the most terms of one that sums other rows. A long cut fills the basis.
func (x *relaxation) cutLimits() (count, terms int) {
	const few, short = 50, 28
	if x.dense {
		return few, short
	}
	return max(few, len(x.fractional)/2), 100 + 4*x.Pairs()/int(x.N())
}

// separate adds new cuts for the last point to the pool and the node, and reports whether it found any.
func (x *relaxation) separate(n *node, depth float64, atRoot bool) bool {
	off := x.part.off
	most, terms := x.cutLimits()
	// Under a limit these cuts gain slowly, and a tree over a few fractional performers is small.
	const few = 100
	atRoot = atRoot && (!x.part.Partial() || len(x.fractional) > few || x.part.eager())
	if !off.Has(technique.HallCuts) && x.binds {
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
func (x *relaxation) count(key string, separate func()) bool {
	before := x.separator.Found()
	separate()
	x.tally.Count(key, int64(x.separator.Found()-before))
	return x.separator.Found() > before
}

// separateGomory tries the tableau's rows of the fractional performers.
func (x *relaxation) separateGomory(n *node, depth float64, mostTerms int) {
	end := x.work() + 1_000_000 + 200*int64(x.Pairs())
	for k := 0; k < len(x.fractional) && x.work() < end; k++ {
		x.nextGomory++
		x.separator.Gomory(n.Combination(x.fractional[x.nextGomory%len(x.fractional)]), &x.point, depth, mostTerms)
	}
}

// schedules say when the root tries each kind of cut.
type schedules struct {
	zeroHalf, gomory cutSchedule
	nextGomory       int
}

// cutSchedule spaces out the rounds of cuts while they find nothing.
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
