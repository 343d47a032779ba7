package search

import "github.com/muster/muster/bnb/internal/technique"

// The tableau is dense, so a row costs at every pivot: these keep few, and only useful ones.
const (
	rowsPerRound = 30 // violated rows taken from the pool
	cutsPerRound = 50
	keptSlack    = 0.01 // a row with more leaves the tableau
	cutLifetime  = 200  // nodes for which a cut stays in the pool without being tight

	// How far a cut must be from the point.
	rootCutDepth = 1e-4
	nodeCutDepth = 0.03
)

func (x *relaxation) addRows(n *node) {
	n.Compact(keptSlack)
	for _, row := range x.rows {
		n.AddRow(row)
	}
}

// separate adds new cuts for the last point to the pool and the node, and reports whether it found any.
func (x *relaxation) separate(n *node, depth float64, atRoot bool) bool {
	if !x.off.Has(technique.HallCuts) {
		x.separator.Hall(&x.point, depth)
	}
	if atRoot && !x.off.Has(technique.ZeroHalfCuts) && x.zeroHalf.due() {
		x.zeroHalf.record(x.separator.ZeroHalf(x.pool, &x.point, depth))
	}
	x.rows = x.separator.Take(x.rows[:0], cutsPerRound)
	for _, row := range x.rows {
		x.pool.Add(row)
	}
	x.addRows(n)
	return len(x.rows) > 0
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
