package presolve

import "slices"

// localise renumbers a model that is too large for the cache in breadth-first order, so that neighbours lie
// close together in memory.
func (r *reducer) localise() {
	const cachedPairs = 500_000
	if r.Pairs() <= cachedPairs {
		return
	}
	var performers, tasks []int32
	for somePerformers, someTasks := range r.components() {
		performers, tasks = append(performers, somePerformers...), append(tasks, someTasks...)
	}
	part := r.extract(performers, tasks, make([]int32, r.N()))
	for i := range part.M() {
		slices.Sort(part.Tasks.Of(i))
	}
	r.Model, r.origin = part.Model, part.Origin
}
