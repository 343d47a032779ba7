// Package technique names the techniques of the engine that can be switched off. Switching one off may change how long a search
// takes, but never the optimum.
package technique

import (
	"fmt"
	"slices"
	"strings"
)

// Set is a set of techniques.
type Set uint64

// The techniques. Each is described in the file that implements it. A Set is stored as its bits, so a new technique must go last.
const (
	Force Set = 1 << iota
	Absorb
	MergeTasks
	DominatedTasks
	DominatedPerformers
	Components
	SmallParts
	Precedence
	LocalSearch
	Neighbourhoods
	Tableau
	Snapshots
	HallCuts
	Rounding
	ZeroHalfCuts
	ReducedCostFixing
	StrongBranching
	Sketch
	Locality
	Regions
	Probing
	Restraint
	Guidance
	Revised
	Kinds
	GomoryCuts
	Restarts
	Kernels
	Cores
	Tree
	Pricing
	Folding
	Swaps

	All Set = 1<<iota - 1
)

// Has reports whether the set has any technique of t.
func (s Set) Has(t Set) bool { return s&t != 0 }

// names holds what users call each technique, in the order of the constants above.
var names = strings.Fields(`force absorb merge-tasks dominated-tasks dominated-performers components small-parts precedence
	local-search neighbourhoods tableau snapshots hall-cuts rounding zero-half-cuts reduced-cost-fixing strong-branching sketch
	locality regions probing restraint guidance revised kinds gomory-cuts restarts kernels cores tree pricing folding swaps`)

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
