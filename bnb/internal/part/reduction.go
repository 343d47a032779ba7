package part

import (
	"slices"

	"github.com/muster/muster/bnb/internal/presolve"
)

// Reduction is what presolve leaves of a model: the performers that are chosen for sure, and the parts that are still to be
// searched. The chosen performers, together with any valid team for each part, are a valid team for the model.
type Reduction struct {
	Chosen []int32
	Parts  []Prepared
	Undone int64 // the undone weight that goes with the chosen performers, and that no remaining part counts
}

// NewReduction prepares the parts that presolve has left. Each part's first team is its share of the given team, which
// must be valid and must not have been ruled out by presolve.
func NewReduction(chosen []int32, parts []presolve.Part, inTeam []bool) Reduction {
	r := Reduction{Chosen: chosen}
	for _, p := range parts {
		var team []int32
		for i, was := range p.Origin {
			if inTeam[was] || p.Required[i] {
				team = append(team, int32(i))
			}
		}
		r.Parts = append(r.Parts, Prepare(p, team, FirstBound(p.Model)))
	}
	return r
}

// WithoutProved returns the reduction without the parts whose bound has met their team. Those teams join the chosen
// performers, who are then in rising order.
func (r Reduction) WithoutProved() (rest Reduction) {
	rest.Chosen, rest.Undone = slices.Clone(r.Chosen), r.Undone
	for _, p := range r.Parts {
		if p.Bound < p.Objective {
			rest.Parts = append(rest.Parts, p)
		} else {
			rest.Choose(p)
		}
	}
	slices.Sort(rest.Chosen)
	rest.Chosen = slices.Compact(rest.Chosen)
	return rest
}

// Choose adds the team of a proved part to the chosen performers.
func (r *Reduction) Choose(p Prepared) {
	r.Chosen, r.Undone = append(r.Chosen, p.OriginalTeam()...), r.Undone+p.Undone()
}

// InheritBound raises each part's bound from a bound on the whole model: no part's team can improve by more than the gap of
// the whole. chosenCost is what the chosen performers cost.
func (r Reduction) InheritBound(chosenCost, wholeBound int64) {
	gap := chosenCost + r.Undone - wholeBound
	for _, p := range r.Parts {
		gap += p.Objective
	}
	for k, p := range r.Parts {
		r.Parts[k].Bound = max(p.Bound, p.Objective-max(gap, 0))
	}
}

// Pairs returns the number of pairs of a performer and a task in all the parts.
func (r Reduction) Pairs() (pairs int) {
	for _, p := range r.Parts {
		pairs += p.Pairs()
	}
	return pairs
}

// Performers returns the number of performers in all the parts.
func (r Reduction) Performers() (count int64) {
	for _, p := range r.Parts {
		count += int64(p.M())
	}
	return count
}
