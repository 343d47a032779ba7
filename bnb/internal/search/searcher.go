// Package search is the branch and bound for one part: the paper's tree, in which a node includes or
// excludes a performer and is tested by a flow, with an LP of Hall rows as its bound.
//
// A Searcher works in short slices of counted work and reads no clock. Its owner, a thread or a worker,
// decides between slices whether to report, hand over or stop. One seed so repeats exactly.
package search

import (
	"math"
	"math/rand/v2"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/internal/tree"
)

// Searcher is one thread's search of a part.
type Searcher struct {
	part  *Part
	rng   *rand.Rand
	leads bool // it took the root, and so does what only one searcher need do

	held  *tree.Subtree // taken, but not yet begun because the root is not ready
	floor int64         // a bound on the whole part

	ascent     *lagrange.Ascent // the bound until the root is solved, and the guide to regions
	relaxation *relaxation
	proof      walk
	heuristics heuristics
	cores      coreSearch
	restarts   restarts
	pricing    pricing

	proofWork, reportedWork, reportedNodes int64
	gained                                 int64 // how much it has taken off the best team's cost
	found                                  bool
	tally                                  tree.Tally // since the last report
}

// New returns a searcher that holds no subtree. Searchers of different streams try different teams.
func New(part *Part, seed, stream uint64) *Searcher {
	s := &Searcher{part: part, rng: rand.New(rand.NewPCG(seed, stream))}
	s.heuristics.Searcher = s
	return s
}

// Take makes the subtree the one to search. If it is the last report's rest, perhaps with fewer pending
// steps, the search goes on where it was.
func (s *Searcher) Take(subtree tree.Subtree) {
	s.leads = s.leads || len(subtree.Path) == 0
	if !s.proof.resume(subtree) {
		s.proof.abandon()
		s.held = &subtree
	}
}

// Drop lets go of the subtree.
func (s *Searcher) Drop() {
	s.held = nil
	s.proof.abandon()
}

// Rest frees the LPs, for when the searcher will not be used for a while. It keeps what it has learned.
func (s *Searcher) Rest() {
	s.held, s.proof, s.heuristics.walk = nil, walk{nodes: s.proof.nodes, closedShare: s.proof.closedShare}, walk{}
	s.heuristics.probe, s.heuristics.regions.inner, s.heuristics.kernels.nested = probe{}, nil, nil
	if s.relaxation != nil {
		s.relaxation.release()
	}
}

// Busy reports whether some of the subtree is left.
func (s *Searcher) Busy() bool { return s.held != nil || s.proof.active }

// Proved reports whether its bound on the whole part has met the best team.
func (s *Searcher) Proved() bool { return s.floor >= s.part.Best().Cost }

// Run searches the subtree for about so much work, or until none of it is left or it proposes a restart.
func (s *Searcher) Run(work int64) {
	s.restarts.proposal = nil
	for end := s.work() + work; s.Busy() && s.work() < end && s.restarts.proposal == nil; {
		switch {
		case s.Proved():
			s.Drop()
		case s.coresDue():
			s.advanceCores()
		case s.heuristics.due():
			s.heuristics.run()
		case s.restartDue():
			s.spend("restarts.work", s.considerRestart)
		case s.pricingDue():
			s.spend("pricing.work", s.advancePricing)
		default:
			s.prove()
		}
	}
}

// Improve looks for better teams, and for a bound by cores, for about so much work. It is for a searcher without a subtree.
func (s *Searcher) Improve(work int64) {
	for end := s.work() + work; s.work() < end; {
		switch {
		case !s.Proved() && s.coresDue():
			s.advanceCores()
		case s.part.Warm() != nil && !s.rootReady() && s.proofWork < s.heuristics.work:
			s.spend("root.work", s.advanceRoot)
		default:
			s.heuristics.run()
		}
	}
}

// prove does one bounded piece of work towards closing the subtree.
func (s *Searcher) prove() {
	switch {
	case !s.rootReady():
		s.spend("root.work", s.advanceRoot)
	case s.held != nil:
		s.spend("tree.work", func() { s.proof.start(s.relaxation, *s.held) })
		s.held = nil
	default:
		s.spend("tree.work", func() { s.proof.visit(s.relaxation.branchReliably) })
	}
}

// spend charges a step to the proof.
func (s *Searcher) spend(key string, step func()) {
	before := s.boundWork()
	step()
	work := s.boundWork() - before
	s.tally.Count(key, work)
	s.proofWork += 1 + work
}

func (s *Searcher) rootReady() bool { return s.relaxation != nil && s.relaxation.root.ready }

func (s *Searcher) advanceRoot() {
	s.relaxed().advanceRoot()
	s.floor = max(s.floor, s.relaxation.root.bound)
}

func (s *Searcher) relaxed() *relaxation {
	if s.relaxation == nil {
		s.relaxation = newRelaxation(s.part, cuts.NewPool(s.part.shape().Model), s.offer)
	}
	return s.relaxation
}

// roundUp turns a bound counted in cost units into the least cost that a team can then have.
func (p *Part) roundUp(bound float64) int64 {
	return int64(math.Ceil(min(max(bound, 0), float64(p.Best().Cost/p.unit)))) * p.unit
}

// offer hands a team to the part, and reports whether it is now the best.
func (s *Searcher) offer(members []int32) bool {
	was := s.part.Best()
	team, better := s.part.rate(was.Part, members, was.Cost)
	if !better || !s.part.keep(team) {
		return false
	}
	s.found, s.gained, s.heuristics.lastGain = true, s.gained+was.Cost-team.Cost, s.heuristics.work
	return true
}

// Found reports whether this searcher has bettered the part's team since it was last asked.
func (s *Searcher) Found() (found bool) {
	found, s.found = s.found, false
	return found
}

// Report returns what is left of the subtree, and the work done since the last report.
func (s *Searcher) Report() tree.Report {
	r := tree.Report{Team: s.part.Best(), Floor: s.floor, Nodes: s.proof.nodes - s.reportedNodes, Work: s.work() - s.reportedWork}
	s.reportedNodes, s.reportedWork = s.proof.nodes, s.work()
	if r.Tally, s.tally = s.tally, nil; s.relaxation != nil {
		r.Tally.Add(s.relaxation.takeTally())
	}
	switch {
	case s.held != nil:
		r.Rest = new(s.held.Raised(s.floor))
	case s.proof.active:
		r.Rest = new(s.proof.rest().Raised(s.floor))
	}
	return r
}

// Splittable reports whether the subtree has a branch to give away.
func (s *Searcher) Splittable() bool {
	return s.held != nil && s.held.Splittable() || tree.Subtree{Path: s.proof.path}.Splittable()
}

func (s *Searcher) work() int64 { return s.proofWork + s.heuristics.work + s.cores.work }

func (s *Searcher) boundWork() (work int64) {
	if s.ascent != nil {
		work += s.ascent.Work
	}
	if s.pricing.ascent != nil {
		work += s.pricing.ascent.Work
	}
	if s.relaxation != nil {
		work += s.relaxation.work()
	}
	return work
}
