package presolve

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// mergeTasks joins tasks that have the same performers and the same number of copies, by adding their needs and shares.
//
// Merging removes only the Hall conditions of sets that have one of the two tasks without the other, and those are implied. A
// set's supply is concave, and its need linear, in how much of the merged task the set has. So if such a set is violated, it is
// also violated with both tasks or with neither.
//
// Where work may stay undone, the tasks must also have the same weight, unless no capacity of their performers can bind. In that
// case a member always does its whole share, so a share is rescaled to one unit, and the weights are added instead of the needs.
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
