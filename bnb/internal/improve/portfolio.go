package improve

import (
	"math"

	"github.com/muster/muster/bnb/internal/technique"
)

// Portfolio shares out a searcher's work on heuristics. The ready heuristic with the least debt goes next. A heuristic's
// debt grows with its work, and the more slowly the larger its share of the recent gains is.
type Portfolio struct {
	state   *State
	entries []entry
}

type entry struct {
	Heuristic
	name string        // in --stats
	off  technique.Set // the switch that turns it off
	// share is its least share of the turns in a part that is out of reach. A bound is worth the work even before it gains a whole Unit.
	share      float64
	leaderOnly bool // only the part's leading searcher can do this work

	// How far it has narrowed the gap, in multiples of the part's Unit. gain fades with its own work, and so says how it is doing
	// now. record fades more slowly and with time, and so still tells the heuristics apart when gains have become rare.
	gain, record float64

	debt  float64
	ready bool
}

// NewPortfolio returns all the heuristics, working on the given state.
func NewPortfolio(s *State, newSubSolver NewSubSolver) *Portfolio {
	local, prices := &localSearch{State: s}, &ascent{State: s}
	var nearby Heuristic = local
	if s.Part.Coupled() {
		nearby = &trading{State: s}
	}
	return &Portfolio{s, []entry{
		{Heuristic: nearby, name: "local-search", off: technique.LocalSearch},
		{Heuristic: &neighbourhoods{State: s, local: local}, name: "neighbourhoods", off: technique.Neighbourhoods},
		{Heuristic: &regions{State: s, newSubSolver: newSubSolver}, name: "regions", off: technique.Regions},
		{Heuristic: &kernels{State: s, newSubSolver: newSubSolver}, name: "kernels", off: technique.Kernels},
		{Heuristic: &probe{State: s}, name: "probing", off: technique.Probing},
		{Heuristic: prices, name: "ascent", share: 1, leaderOnly: true},
		{Heuristic: &windows{State: s}, name: "windows", off: technique.Windows, share: 0.1},
		{Heuristic: &interchanges{State: s}, name: "interchange", off: technique.Interchange, share: 0.1},
		{Heuristic: &dividing{State: s, ascent: prices}, name: "cells", off: technique.Cells, share: 1, leaderOnly: true},
		{Heuristic: &cellBounds{State: s}, name: "cells", off: technique.Cells, share: 0.6},
	}}
}

// Run gives one heuristic one step. It always adds to State.Work, even if no heuristic is ready, so a loop that waits
// for some amount of work ends.
func (p *Portfolio) Run(now Situation) {
	s, next := p.state, p.next(now)
	if next == nil {
		s.Work += slice
		return
	}
	gained, floor, relaxed := s.Gained, s.Floor, s.RelaxationWork()
	work := 1 + next.Run()
	work += s.RelaxationWork() - relaxed
	s.Work += work
	p.charge(next, work, s.Gained-gained+s.Floor-floor, now)
	s.Tally.Count(next.name+".work", work)
	s.Tally.Count(next.name+".team", s.Gained-gained)
	s.Tally.Count(next.name+".bound", s.Floor-floor)
}

// next returns the ready heuristic with the least debt, or nil. Those that are not ready take on that same debt, so that
// they do not save up turns while they wait.
func (p *Portfolio) next(now Situation) (next *entry) {
	for k := range p.entries {
		e := &p.entries[k]
		if e.ready = !p.state.Part.Off.Has(e.off) && e.Ready(now); e.ready && (next == nil || e.debt < next.debt) {
			next = e
		}
	}
	for k := range p.entries {
		if e := &p.entries[k]; next != nil && !e.ready {
			e.debt = next.debt
		}
	}
	return next
}

func (p *Portfolio) charge(e *entry, work, gain int64, now Situation) {
	const gainFading, recordFading = 20, 3 // a gain fades over a twentieth of all the heuristics' work so far, and a record over a third
	const leastShare, leastOutOfReach, helpedShare = 0.15, 0.02, 20
	passed, units := float64(work)/float64(p.state.Work), float64(gain/p.state.Part.Unit)
	e.gain = e.gain*math.Exp(-gainFading*passed) + units
	e.record += units
	gains, records, fading := 0.2, 1e-9, math.Exp(-recordFading*passed) // 0.2, so that a gain that has nearly faded is a small share even if it is the only one
	for k := range p.entries {
		other := &p.entries[k]
		if other.record *= fading; other.ready {
			records += other.record
		}
		gains += other.gain
	}
	share := leastShare + e.gain/gains
	if now.OutOfReach {
		share = max(e.share, leastOutOfReach) + (e.gain/gains+e.record/records)/2
	}
	if e.leaderOnly && now.Helped { // all other searchers wait for this work
		share = helpedShare
	}
	e.debt += float64(work) / share
}

// Release releases every heuristic.
func (p *Portfolio) Release() {
	for _, e := range p.entries {
		e.Release()
	}
}
