package improve

import "github.com/muster/muster/bnb/internal/evaluate"

// regions improves a large part's team by searching one region after another, each for a limited time.
// Regions grow while their searches end in a proof, and shrink while they do not.
type regions struct {
	*State
	newSubSolver NewSubSolver

	region *region
	solver SubSolver // of the region; nil between regions
	size   float64   // how many members the next region frees
}

// Ready holds once the ascent can say which outsiders are promising. A region is cut along the flow that assigns all the work.
func (r *regions) Ready(Situation) bool {
	_, hasFlow := r.Part.Evaluator.(*evaluate.AllWork)
	return hasFlow && r.Part.Prices() != nil
}

func (r *regions) Run() (work int64) {
	const leastSize, leastWork, noLimitPerPair = 8, 15_000_000, 1e9
	switch {
	case r.solver == nil:
		r.region = cutOut(r.Part, int(max(r.size, leastSize)), r.Part.Prices().Advice, r.Rng)
		r.size = min(max(r.size, leastSize), float64(2*len(r.region.freed)))
		r.solver = r.newSubSolver(r.region.Reduction, offInSubSolver(r.Part), r.Rng.Uint64(), noLimitPerPair)
		return r.region.work
	case r.solver.Done():
		r.size *= 1.1
	case r.solver.Work() > leastWork+r.workSinceGain()/50: // the longer nothing is gained, the more work a region may take
		r.size *= 0.9
	default:
		before := r.solver.Work()
		r.solver.Run(slice)
		return r.solver.Work() - before
	}
	members, _ := r.solver.Team()
	r.Apply(r.region.move(members))
	r.Release()
	return 4 * int64(r.Part.M())
}

func (r *regions) Release() { r.region, r.solver = nil, nil }
