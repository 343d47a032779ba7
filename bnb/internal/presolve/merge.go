package presolve

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// mergeTasks joins tasks that have the same performers and the same number of copies, by adding their
// needs and shares. In Hall's condition supply is concave and need is linear in how much of the joint
// task is in the set, so a violated set stays violated with all of it or with none.
//
// In a partial model they must weigh the same, unless no capacity is at stake. Then each performer does its whole share
// of both, which becomes one unit that weighs as much.
func (r *reducer) mergeTasks() {
	var capacitated []bool
	if r.Partial() {
		capacitated = r.capacitated()
	}
	first := make(map[uint64]int32, min(r.N(), 1<<16))
	for j := range r.N() {
		const prime = 0x9e3779b97f4a7c15
		hash, asOne := uint64(r.Copies(j)), r.Partial() && !capacitated[j]
		if asOne && r.Share[j] > 1 {
			r.Need[j], r.Share[j], r.Weight[j], r.changed = r.Copies(j), 1, r.Weight[j]*r.Share[j], true
		} else if r.Partial() && !asOne {
			hash += prime * uint64(r.Weight[j])
		}
		for _, i := range r.Performers().Of(j) {
			hash = (hash^hash>>29)*prime + uint64(i)
		}
		switch twin, seen := first[hash]; {
		case !seen:
			first[hash] = j
		case r.Copies(twin) != r.Copies(j) || !slices.Equal(r.Performers().Of(twin), r.Performers().Of(j)):
		case asOne:
			r.Weight[twin] += r.Weight[j]
			r.dropTask(j)
		case !r.Partial() || r.Weight[twin] == r.Weight[j] && r.Need[twin]+r.Need[j] <= model.MostNeed:
			r.Need[twin] += r.Need[j]
			r.Share[twin] += r.Share[j]
			r.traceMerge(twin, j)
			r.dropTask(j)
		}
	}
}
