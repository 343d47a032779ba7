package presolve

import "github.com/muster/muster/bnb/internal/technique"

// applyTerms drops each performer who alone would break a limit, and the tasks that weigh nothing. It returns the presolve rules
// that are not valid under the model's terms, and so must be switched off.
func (r *reducer) applyTerms() (off technique.Set) {
	for _, l := range r.Limits {
		for i, spend := range l.Spend {
			if spend > l.Most {
				r.dropPerformer(int32(i))
			}
		}
	}
	for j, weight := range r.Weight {
		if weight == 0 {
			r.dropTask(int32(j))
		}
	}
	if r.Partial() && !r.MinimisesUndone && r.MostUndone == 0 {
		r.Weight = nil
	}
	if r.Partial() {
		off |= technique.Force | technique.DominatedTasks
	}
	if r.Coupled() {
		off |= technique.Components
	}
	return off
}
