// Package improve narrows a part's gap beside the proof. Most of its heuristics look for better teams, and some raise the
// bound. A [Portfolio] gives each heuristic turns by how much it has lately gained.
//
// To add a heuristic, implement [Heuristic] in a file of its own, give it a switch in package technique, and list it in [NewPortfolio].
package improve

import (
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
)

// Heuristic is one way to narrow the gap. It hands its teams to State.Offer, which verifies them, and its bounds to State.Floor.
type Heuristic interface {
	// Ready reports whether the heuristic can do useful work now.
	Ready(Situation) bool
	// Run does a short step, of about the work of slice, and returns that work. The work that the heuristic has had
	// State.Relaxation do is left out, since the portfolio counts that itself.
	Run() (work int64)
	// Release frees the heuristic's LPs and sub-solvers, for when its searcher leaves the part. It keeps what it has learned.
	Release()
}

// slice is the usual work of one step of a heuristic: about half a millisecond.
const slice = 200_000

// Situation is what a heuristic may know about its searcher.
type Situation struct {
	Long  bool // the part has had about a second of work, so heuristics that are slow to start can pay
	Leads bool // this searcher does the work that only one searcher of the part need do
	Busy  bool // this searcher holds a subtree

	OutOfReach bool // the part is large and its gap wide, so its tree has no prospect of closing
	Helped     bool // other searchers do most of the work on the team
}

// SubSolver searches a small problem exactly, in steps. It has a valid team from the start.
type SubSolver interface {
	Run(work int64)
	// Work returns the work done so far.
	Work() int64
	// Done reports whether each part of the problem has been proved or given up.
	Done() bool
	// Proved reports whether the team is the best of the problem.
	Proved() bool
	// Team returns the best team so far, in rising order, and what its undone work adds to the objective.
	Team() (members []int32, undone int64)
}

// NewSubSolver starts a SubSolver that goes without the given techniques. It gives a part up once that part has had
// workPerPair for each of its pairs.
type NewSubSolver func(r part.Reduction, off technique.Set, seed uint64, workPerPair float64) SubSolver

// offInSubSolver returns the techniques that a sub-solver goes without: those that the part does, those that would start
// sub-solvers in turn, and those that pay only in a long proof.
func offInSubSolver(p *part.Shared) technique.Set {
	const forLargeParts = technique.Windows | technique.Interchange | technique.Cells
	return p.Off&^technique.Restraint | technique.Regions | technique.Probing | technique.Kernels | technique.Cores | forLargeParts
}

// candidate is a performer, or a kind, with a score to sort it by.
type candidate struct {
	performer int32
	score     float64
}
