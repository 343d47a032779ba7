package presolve

import "github.com/muster/muster/bnb/internal/flow"

// removeShortage removes the tasks that cannot all be done, which leaves a feasible model.
//
// The stuck tasks (see flow.Network.Stuck) are one side of a minimum cut, and every largest assignment fills every arc of that
// cut. So each performer who can do a stuck task must be in the team, and gives the stuck tasks exactly as many units as it does
// in the given network: all its capacity, or its full share of each.
func (r *reducer) removeShortage(everyone *flow.Network) {
	if everyone.Missing() == 0 {
		return
	}
	for i := range r.M() {
		for k, units := range everyone.UnitsOf(i) {
			if units > 0 && everyone.Stuck(r.Tasks.Of(i)[k]) {
				r.choose(i)
				r.Capacity[i] -= units
			}
		}
	}
	for j := range r.N() {
		if everyone.Stuck(j) {
			r.dropTask(j)
		}
	}
}
