package presolve

import (
	"cmp"
	"iter"
	"slices"
)

// split returns the connected components as parts, smallest first. If intoComponents is false, the whole model is one part.
func (r *reducer) split(intoComponents bool) (parts []Part) {
	if r.N() > 0 && !intoComponents {
		return []Part{{r.Model, r.origin}}
	}
	renumbered := make([]int32, r.N())
	for performers, tasks := range r.components() {
		if len(tasks) == int(r.N()) {
			return []Part{{r.Model, r.origin}}
		}
		slices.Sort(performers)
		slices.Sort(tasks)
		parts = append(parts, r.extract(performers, tasks, renumbered))
	}
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(a.Pairs(), b.Pairs()) })
	return parts
}

// components yields the performers and the tasks of each connected component, in breadth-first order. The slices are valid only
// until the next component is yielded.
func (r *reducer) components() iter.Seq2[[]int32, []int32] {
	return func(yield func(performers, tasks []int32) bool) {
		seenTask, seenPerformer := make([]bool, r.N()), make([]bool, r.M())
		var performers, tasks []int32
		for first := range r.N() {
			if seenTask[first] {
				continue
			}
			seenTask[first] = true
			performers, tasks = performers[:0], append(tasks[:0], first)
			for next := 0; next < len(tasks); next++ {
				for _, i := range r.Performers().Of(tasks[next]) {
					if seenPerformer[i] {
						continue
					}
					seenPerformer[i], performers = true, append(performers, i)
					for _, j := range r.Tasks.Of(i) {
						if !seenTask[j] {
							seenTask[j], tasks = true, append(tasks, j)
						}
					}
				}
			}
			if !yield(performers, tasks) {
				return
			}
		}
	}
}
