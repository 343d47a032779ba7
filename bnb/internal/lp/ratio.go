package lp

import "math"

// ratioTest picks the entering column, with bound flipping.
type ratioTest struct {
	candidates []candidate
	flips      []int32 // the columns that go to their other bound
}

// candidate is a column that may enter the basis. Moving it by one unit lowers the leaving variable's infeasibility by rate, and
// raises the objective by reduced. Its ratio is reduced / rate.
type candidate struct {
	rate, reduced float64
	span          float32 // how far it can move
	column        int32
}

// enteringColumn returns the column that enters the basis, or -1 if all candidates together cannot remove the leaving variable's
// infeasibility, shortfall.
//
// It takes the candidates in groups of nearly equal ratio, lowest first. If moving a whole group to its other bounds still leaves
// a shortfall, the group is added to w.flips. From the first group that is enough, it returns the column with the largest pivot,
// for numerical stability (Harris's rule).
func (w *Workspace) enteringColumn(candidates []candidate, shortfall float64) int {
	const few = 100
	if w.flips = w.flips[:0]; len(candidates) > few {
		candidates = w.cheapest(candidates, shortfall)
	}
	for len(candidates) > 0 {
		w.Work += 3 * int64(len(candidates))
		maxStep := harrisStep(candidates)
		best, passed := candidate{column: -1}, len(w.flips)
		for x := len(candidates) - 1; x >= 0; x-- {
			k := candidates[x]
			if k.reduced > maxStep*k.rate {
				continue
			}
			if k.rate > best.rate {
				best = k
			}
			shortfall -= k.rate * float64(k.span)
			w.flips = append(w.flips, k.column)
			candidates[x] = candidates[len(candidates)-1]
			candidates = candidates[:len(candidates)-1]
		}
		if shortfall <= primalTolerance || best.column < 0 {
			w.flips = w.flips[:passed]
			return int(best.column)
		}
	}
	return -1
}

// harrisStep returns the longest dual step that takes no candidate's reduced cost more than dualTolerance below 0.
func harrisStep(candidates []candidate) float64 {
	maxStep := math.Inf(1)
	for _, k := range candidates {
		if k.reduced+dualTolerance < maxStep*k.rate {
			maxStep = (k.reduced + dualTolerance) / k.rate
		}
	}
	return maxStep + 1e-15*math.Abs(maxStep)
}

// cheapest returns the candidates of the lowest ratios, enough of them to remove the shortfall, so that enteringColumn need not
// scan the rest.
func (w *Workspace) cheapest(candidates []candidate, shortfall float64) []candidate {
	const growth = 8
	count := 0
	for maxStep := 0.0; shortfall > 0 && count < len(candidates); {
		rest, before := candidates[count:], count
		w.Work += 2 * int64(len(rest))
		maxStep = growth * max(maxStep, harrisStep(rest), dualTolerance)
		for x, k := range rest {
			if k.reduced <= maxStep*k.rate {
				shortfall -= k.rate * float64(k.span)
				rest[x], candidates[count] = candidates[count], k
				count++
			}
		}
		if count == before { // the reduced costs are NaN
			break
		}
	}
	return candidates[:count]
}
