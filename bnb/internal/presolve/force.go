package presolve

// force chooses each performer without whom some task cannot get its units. If a task needs all that its performers can give,
// each one's units of it are known. Those units are then taken off the capacities, and the task is dropped.
func (r *reducer) force() {
	for j := range r.N() {
		surplus := -r.Need[j]
		for _, i := range r.Performers().Of(j) {
			surplus += min(r.Capacity[i], r.Share[j])
		}
		for _, i := range r.Performers().Of(j) {
			gives := min(r.Capacity[i], r.Share[j])
			if gives > surplus {
				r.choose(i)
			}
			if surplus == 0 {
				r.Capacity[i] -= gives
			}
		}
		if surplus == 0 {
			r.dropTask(j)
		}
	}
}

// absorb lets each chosen performer whose capacity cannot bind take its full share of all its tasks, which can only relieve the
// other members. The tasks' needs fall by those units, and the performer is dropped from the model.
func (r *reducer) absorb() {
	for i := range r.M() {
		if !r.Required[i] || r.Capacity[i] < r.Offer(i) {
			continue
		}
		for _, j := range r.Tasks.Of(i) {
			r.Need[j] = max(0, r.Need[j]-r.Share[j])
		}
		r.dropPerformer(i)
	}
}
