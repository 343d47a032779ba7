package search

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// nested is the improve.SubSolver. It searches the parts of a reduction one after another, each with a Searcher of its own
// and with work in proportion to its size. It takes every restart that those searchers propose. At any time it has a valid team.
type nested struct {
	off         technique.Set
	seed        uint64
	workPerPair float64

	settled  part.Reduction  // the chosen performers, with the teams of the parts that are proved; it has no parts
	waiting  []part.Prepared // the last one is being searched
	givenUp  []part.Prepared
	searcher *Searcher // of the last waiting part; nil until that is begun

	work, nodes int64
}

func newNested(r part.Reduction, off technique.Set, seed uint64, workPerPair float64) *nested {
	n := &nested{
		off: off, seed: seed, workPerPair: workPerPair,
		settled: part.Reduction{Chosen: slices.Clone(r.Chosen), Undone: r.Undone}, waiting: slices.Clone(r.Parts),
	}
	slices.Reverse(n.waiting)
	return n
}

func (n *nested) Work() int64 { return n.work }

func (n *nested) Done() bool { return len(n.waiting) == 0 }

func (n *nested) Proved() bool { return n.Done() && len(n.givenUp) == 0 }

func (n *nested) Run(work int64) {
	for end := n.work + work; !n.Done() && n.work < end; {
		n.advance(end - n.work)
	}
}

// advance searches the last waiting part for at most the given work. The part stops waiting once it is proved, once a restart
// splits it into smaller parts, or once it has had its share of work.
func (n *nested) advance(work int64) {
	p := &n.waiting[len(n.waiting)-1]
	if n.searcher == nil {
		n.searcher, n.work = New(p.NewShared(0, n.off), n.seed, 0), n.work+20_000+50*int64(p.Pairs())
		n.searcher.Take(tree.Subtree{Bound: p.Bound})
	}
	s, limit := n.searcher, int64(n.workPerPair*float64(p.Pairs()))
	if p.Bound < p.Objective && s.work() < limit {
		s.Run(min(work, limit-s.work()))
		report := s.Report()
		n.work, n.nodes = n.work+report.Work, n.nodes+report.Nodes
		if p.Team, p.Objective, p.Bound = report.Team.Members(), report.Team.Cost, report.Team.Cost; report.Rest != nil {
			p.Bound = report.Rest.LowerBound()
		}
	}
	searched, restart, proved := *p, s.Restart(), p.Bound >= p.Objective
	if !proved && restart == nil && s.work() < limit {
		return
	}
	switch n.waiting, n.searcher = n.waiting[:len(n.waiting)-1], nil; {
	case proved:
		n.settled.Choose(searched)
	case restart == nil:
		n.givenUp = append(n.givenUp, searched)
	default:
		n.settled.Chosen = append(n.settled.Chosen, model.Pick(searched.Origin, restart.Chosen)...)
		n.settled.Undone += restart.Undone
		for _, smaller := range slices.Backward(restart.Parts) {
			smaller.Origin = model.Pick(searched.Origin, smaller.Origin)
			n.waiting = append(n.waiting, smaller)
		}
	}
}

// unproved returns the reduction that is still to be proved. Its parts have the best teams and bounds so far.
func (n *nested) unproved() part.Reduction {
	return part.Reduction{
		Chosen: slices.Compact(slices.Sorted(slices.Values(n.settled.Chosen))), Parts: slices.Concat(n.givenUp, n.waiting), Undone: n.settled.Undone,
	}
}

func (n *nested) Team() (members []int32, undone int64) {
	whole := part.Reduction{Chosen: slices.Clone(n.settled.Chosen), Undone: n.settled.Undone}
	for _, p := range slices.Concat(n.givenUp, n.waiting) {
		whole.Choose(p)
	}
	slices.Sort(whole.Chosen)
	return slices.Compact(whole.Chosen), whole.Undone
}

// SolveSmall searches the small parts of a reduction briefly, since there may be thousands and none is worth a lease. It returns
// the reduction without the parts that it has proved, and the nodes that it searched. It calls stop every few milliseconds.
func SolveSmall(r part.Reduction, off technique.Set, seed uint64, stop func() bool) (rest part.Reduction, nodes int64) {
	const mostPairs, workPerPair = 300, 15_000
	isLarge := func(p part.Prepared) bool { return p.Pairs() > mostPairs || off.Has(technique.SmallParts) }
	small := r
	small.Parts = slices.DeleteFunc(slices.Clone(r.Parts), isLarge)
	n := newNested(small, off|technique.Restarts, seed, workPerPair)
	for !n.Done() && !stop() {
		n.Run(10_000_000)
	}
	rest = n.unproved()
	for _, p := range r.Parts {
		if isLarge(p) {
			rest.Parts = append(rest.Parts, p)
		}
	}
	return rest, n.nodes
}
