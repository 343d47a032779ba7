// Package technique names the parts of the engine that can be switched off. No answer depends on them.
package technique

// Set is a set of techniques.
type Set uint32

// The techniques. Each is described in the file that implements it.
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

	All Set = 1<<iota - 1
)

// Has reports whether t is in the set.
func (s Set) Has(t Set) bool { return s&t != 0 }
