package presolve

import "slices"

// mergeTasks joins tasks that have the same performers and the same number of copies, by adding their
// needs and shares. In Hall's condition supply is concave and need is linear in how much of the joint
// task is in the set, so a violated set stays violated with all of it or with none.
func (r *reducer) mergeTasks() {
	first := make(map[uint64]int32, r.N())
	for j := range r.N() {
		const prime = 0x9e3779b97f4a7c15
		hash := uint64(r.Copies(j))
		for _, i := range r.Performers().Of(j) {
			hash = (hash^hash>>29)*prime + uint64(i)
		}
		twin, seen := first[hash]
		if !seen {
			first[hash] = j
		} else if r.Copies(twin) == r.Copies(j) && slices.Equal(r.Performers().Of(twin), r.Performers().Of(j)) {
			r.Need[twin] += r.Need[j]
			r.Share[twin] += r.Share[j]
			r.dropTask(j)
		}
	}
}
