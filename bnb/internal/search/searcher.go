// Package search schedules one thread's work on one part. It decides, by counted work, whose turn it is: the proof by the LP
// tree (package lptree), the heuristics (package improve), the proof by cores, pricing, or a restart.
//
// A Searcher works in short slices and reads no clock. Its owner, a thread or a worker, decides between slices whether to
// report, hand over or stop. So the same seed and the same calls repeat a search exactly.
package search

import (
	"math/rand/v2"

	"github.com/muster/muster/bnb/internal/improve"
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Searcher is one thread's search of a part. It is the Walker of the default method.
type Searcher struct {
	state improve.State
	leads bool // it does the work that only one searcher of the part need do: probes, restarts and the long ascent

	held       *tree.Subtree // taken, but not yet begun because the root is not ready
	proof      lptree.Walk
	heuristics *improve.Portfolio
	cores      coreSearch
	restarts   restarts
	pricing    pricing

	team      teamSize
	firstCost int64 // of the best team when the searcher began
	proofWork int64 // of the root, the tree, pricing and restarts

	// What the last report and the last call of Found have counted.
	reportedWork, reportedNodes, announcedGain int64
}

// New returns a searcher that holds no subtree. Searchers of different streams try different teams.
func New(p *part.Shared, seed, stream uint64) *Searcher {
	s := &Searcher{state: improve.State{Part: p, Rng: rand.New(rand.NewPCG(seed, stream))}, firstCost: p.Best().Cost}
	s.heuristics = improve.NewPortfolio(&s.state, func(r part.Reduction, off technique.Set, seed uint64, workPerPair float64) improve.SubSolver {
		return newNested(r, off, seed, workPerPair)
	})
	return s
}

// Take makes the subtree the one to search. If it is what the last report left, perhaps without some pending branches,
// the search goes on where it was. The searcher that takes the root leads.
func (s *Searcher) Take(subtree tree.Subtree) {
	s.leads = s.leads || len(subtree.Path) == 0
	if !s.proof.Resume(subtree) {
		s.proof.Abandon()
		s.held = &subtree
	}
}

// Lead sets whether this searcher raises the part's bound and proposes restarts. Normally the one that took the root does,
// but that one may have died. floor is a proved bound on the whole part, from which probes go on.
func (s *Searcher) Lead(leads bool, floor int64) {
	s.leads, s.state.Floor = leads, max(s.state.Floor, floor)
}

// Direct gives the searcher the book's latest orders.
func (s *Searcher) Direct(orders tree.Orders) {
	s.state.Orders, s.state.Floor = orders, max(s.state.Floor, orders.Floor)
}

// Proposal returns the prices that go with the Round of the searcher's last report.
func (s *Searcher) Proposal() *improve.Proposal { return s.state.Proposal() }

// Drop lets go of the subtree.
func (s *Searcher) Drop() {
	s.held = nil
	s.proof.Abandon()
}

// Release lets go of the subtree and frees the LPs, for when the searcher will not be used for a while. It keeps what it has learned.
func (s *Searcher) Release() {
	s.held = nil
	s.proof.Release()
	s.heuristics.Release()
	if s.state.Relaxation != nil {
		s.state.Relaxation.Release()
	}
}

// Busy reports whether some of the subtree is left.
func (s *Searcher) Busy() bool { return s.held != nil || s.proof.Active() }

// Proved reports whether the searcher's bound on the whole part has met the best team.
func (s *Searcher) Proved() bool { return s.state.Floor >= s.state.Part.Best().Cost }

// Run searches the subtree for about the given work. It stops sooner if none of the subtree is left, or to propose a restart.
func (s *Searcher) Run(work int64) {
	s.restarts.proposal = nil
	for end := s.work() + work; s.Busy() && s.work() < end && s.restarts.proposal == nil; {
		switch {
		case s.Proved():
			s.Drop()
		case s.coresDue():
			s.advanceCores()
		case s.heuristicsDue():
			s.runHeuristic()
		case s.restartDue():
			s.chargeToProof("restarts.work", s.considerRestart)
		case s.pricingDue():
			s.chargeToProof("pricing.work", s.advancePricing)
		case !s.state.RootReady():
			s.chargeToProof("root.work", s.advanceRoot)
		case s.treeWaits():
			s.runHeuristic()
		default:
			s.chargeToProof("tree.work", s.advanceTree)
		}
	}
}

// Improve looks for better teams, and for a bound by cores, for about the given work. It is for a searcher without a subtree.
// Once the part has a warm start, it gives up to half of that work to its own root, so that it is ready when a subtree comes.
func (s *Searcher) Improve(work int64) {
	for end := s.work() + work; s.work() < end; {
		switch {
		case !s.Proved() && s.coresDue():
			s.advanceCores()
		case s.state.Part.Warm() != nil && !s.state.RootReady() && s.proofWork < s.state.Work && !s.outOfReach():
			s.chargeToProof("root.work", s.advanceRoot)
		default:
			s.runHeuristic()
		}
	}
}

func (s *Searcher) runHeuristic() {
	s.heuristics.Run(improve.Situation{Long: s.isLong(), Leads: s.leads, Busy: s.Busy(), OutOfReach: s.outOfReach(), Helped: s.isHelped()})
}

func (s *Searcher) advanceRoot() {
	x := s.relaxation()
	x.AdvanceRoot()
	s.state.Floor = max(s.state.Floor, x.RootBound())
}

func (s *Searcher) advanceTree() {
	if s.held == nil {
		s.proof.Visit()
		return
	}
	s.proof.Start(s.state.Relaxation, *s.held)
	s.held = nil
}

// relaxation returns the searcher's relaxation, which it makes at the first call.
func (s *Searcher) relaxation() *lptree.Relaxation {
	if s.state.Relaxation == nil {
		s.state.Relaxation = lptree.New(s.state.Part, lptree.Config{Offer: s.state.Offer})
	}
	return s.state.Relaxation
}

// chargeToProof runs a step, and counts its work as the proof's, under the given key for --stats.
func (s *Searcher) chargeToProof(key string, step func()) {
	before := s.state.RelaxationWork() + s.pricing.work()
	step()
	work := s.state.RelaxationWork() + s.pricing.work() - before
	s.state.Tally.Count(key, work)
	s.proofWork += 1 + work
}

func (s *Searcher) work() int64 { return s.proofWork + s.state.Work + s.cores.work }

// Found reports whether this searcher has improved the part's team since it was last asked.
func (s *Searcher) Found() (found bool) {
	found, s.announcedGain = s.state.Gained > s.announcedGain, s.state.Gained
	return found
}

// Report returns what is left of the subtree, and the work done since the last report.
func (s *Searcher) Report() tree.Report {
	state := &s.state
	r := tree.Report{Team: state.Part.Best(), Floor: state.Floor, Nodes: s.proof.Nodes - s.reportedNodes, Work: s.work() - s.reportedWork}
	s.reportedNodes, s.reportedWork = s.proof.Nodes, s.work()
	if r.Tally, state.Tally = state.Tally, nil; state.Relaxation != nil {
		r.Tally.Add(state.Relaxation.TakeTally())
	}
	if proposal := s.Proposal(); proposal != nil {
		r.Round = proposal.Round
	}
	if state.Batch.Round != 0 && state.Batch.BatchID == state.Orders.Batch {
		r.Batches = []tree.BatchReport{state.Batch}
	}
	if s.leads {
		r.Crew = new(s.crew())
	}
	switch {
	case s.held != nil:
		r.Rest = new(s.held.Raised(state.Floor))
	case s.proof.Active():
		r.Rest = new(s.proof.Rest().Raised(state.Floor))
	}
	return r
}

// Splittable reports whether the subtree has a branch to give away.
func (s *Searcher) Splittable() bool {
	return s.held != nil && s.held.Splittable() || s.proof.Rest().Splittable()
}
