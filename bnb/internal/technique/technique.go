// Package technique names the techniques of the engine that can be switched off. Switching one off may change how long a search
// takes, but never the optimum.
package technique

import (
	"fmt"
	"slices"
	"strings"
)

// Set is a set of techniques, with one bit for each. The engine passes around the set of those that are switched off.
type Set uint64

// The techniques. docs/method.md explains them. A Set is stored as its bits, so a new technique must go last.
const (
	Force               Set = 1 << iota // presolve chooses a performer without whom some task cannot get its units
	Absorb                              // presolve gives a chosen performer all its tasks, if its capacity cannot bind
	MergeTasks                          // presolve joins tasks that have the same performers and need equally many of them
	DominatedTasks                      // presolve drops a task that is done whenever some other task is
	DominatedPerformers                 // presolve drops a performer whom another can replace
	Components                          // presolve splits the model into connected parts, each with its own tree
	SmallParts                          // small parts are solved at once, while the job is prepared
	Precedence                          // a performer may join only after those who are at least as good in every way
	LocalSearch                         // local search looks for better teams
	Neighbourhoods                      // short searches of subtrees look for better teams
	Tableau                             // small LPs use a dense tableau
	Snapshots                           // the tree search keeps a copy of the LP at each branch, to return to
	HallCuts                            // cuts from sets of tasks that need more than the LP solution supplies to them
	Rounding                            // integer rounding strengthens cuts
	ZeroHalfCuts                        // cuts from halving and rounding a sum of rows
	ReducedCostFixing                   // a performer is fixed if its reduced cost shows that moving it gives no better team
	StrongBranching                     // candidates for a branch are compared by trying them in the LP
	Sketch                              // a very large job gets a greedy team before presolve
	Locality                            // presolve renumbers a large model, so that neighbours lie close in memory
	Regions                             // a region of a part is solved as a small instance, to improve the best team
	Probing                             // a search only for teams just above the bound raises the bound if it finds none
	Restraint                           // costly techniques are held back on small parts and in short proofs
	Guidance                            // the root's LP steers local search
	Revised                             // large LPs use the revised simplex method
	Kinds                               // identical performers share one integer variable
	GomoryCuts                          // cuts from the rows of the simplex tableau
	Restarts                            // a part is presolved again once many of its performers are fixed
	Kernels                             // an exact search among the performers that the root's LP leaves in doubt
	Cores                               // a SAT solver's unsatisfiable cores raise the bound of a plain set cover
	Tree                                // the LP tree search; switching it off has an effect only where Cores applies
	Pricing                             // Lagrangian prices bound a model in which work may stay undone
	Folding                             // the LP omits the rows of tasks that are likely to stay short (see lp.Folded)
	Swaps                               // swaps of members look for an equally good team with a better assignment
	Windows                             // an interchange search improves the best team, up to a hundred neighbouring members at a time
	Interchange                         // an interchange search improves the whole team of a plain set cover
	Cells                               // cells of a large part are solved one by one, and their bounds add up
	Multipliers                         // the method of multipliers finishes the ascent where capacities bind

	All Set = 1<<iota - 1
)

// Has reports whether the set has any technique of t.
func (s Set) Has(t Set) bool { return s&t != 0 }

// names holds what users call each technique, in the order of the constants above.
var names = strings.Fields(`force absorb merge-tasks dominated-tasks dominated-performers components small-parts precedence
	local-search neighbourhoods tableau snapshots hall-cuts rounding zero-half-cuts reduced-cost-fixing strong-branching sketch
	locality regions probing restraint guidance revised kinds gomory-cuts restarts kernels cores tree pricing folding swaps
	windows interchange cells multipliers`)

// Add puts the named techniques into the set.
func (s *Set) Add(list ...string) error {
	for _, name := range list {
		k := slices.Index(names, name)
		if k < 0 {
			return fmt.Errorf("there is no technique %q to switch off; use %s", name, strings.Join(names, ", "))
		}
		*s |= 1 << k
	}
	return nil
}

// String returns the names of the set's techniques, separated by commas.
func (s Set) String() string {
	var list []string
	for k, name := range names {
		if s.Has(1 << k) {
			list = append(list, name)
		}
	}
	return strings.Join(list, ",")
}
