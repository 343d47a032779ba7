package search

// regions betters a large part's team by searching one region after another, each for a limited time.
// They grow while their searches end in a proof, and shrink while they do not.
type regions struct {
	region *region
	inner  *Nested
	size   float64
}

// isAdvised reports whether the ascent has gone far enough to tell good performers from bad.
func (h *heuristics) isAdvised() bool { return h.ascent != nil && h.ascent.Steps() >= 50 }

// searchRegion does a slice of work, and returns how much.
func (h *heuristics) searchRegion() (work int64) {
	const leastSize, leastWork = 8, 15_000_000
	r := &h.regions
	switch {
	case r.inner == nil:
		r.region = h.part.cutOut(int(max(r.size, leastSize)), h.ascent.Advice, h.rng)
		r.size, work = min(max(r.size, leastSize), float64(2*len(r.region.freed))), r.region.work
		r.inner = NewNested(r.region.Reduction, h.part.innerOff(), h.rng.Uint64(), unlimited)
		return work
	case r.inner.Done():
		r.size *= 1.1
	case r.inner.Work > leastWork+(h.work-h.lastGain)/50: // the longer nothing is gained, the larger they get
		r.size *= 0.9
	default:
		before := r.inner.Work
		r.inner.Run(heuristicSlice)
		return r.inner.Work - before
	}
	h.offer(r.region.replace(h.part.Best(), r.inner.team()))
	r.region, r.inner = nil, nil
	return work + 4*int64(h.part.M())
}
