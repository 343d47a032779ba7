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

	gain  float64 // how far its recent work has narrowed the gap, in multiples of the part's Unit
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
		{Heuristic: &regions{State: s, ascent: prices, newSubSolver: newSubSolver}, name: "regions", off: technique.Regions},
		{Heuristic: &kernels{State: s, newSubSolver: newSubSolver}, name: "kernels", off: technique.Kernels},
		{Heuristic: &probe{State: s}, name: "probing", off: technique.Probing},
		{Heuristic: prices, name: "ascent"},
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
	p.charge(next, work, s.Gained-gained+s.Floor-floor)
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

func (p *Portfolio) charge(e *entry, work, gain int64) {
	const forgetting = 20   // a gain fades over a twentieth of all the heuristics' work so far
	const leastShare = 0.15 // so that a heuristic without gains still gets turns
	e.gain = e.gain*math.Exp(-forgetting*float64(work)/float64(p.state.Work)) + float64(gain/p.state.Part.Unit)
	total := 0.2 // not 0, so that a gain that has nearly faded is a small share even if it is the only one
	for k := range p.entries {
		total += p.entries[k].gain
	}
	e.debt += float64(work) / (leastShare + e.gain/total)
}

// Release releases every heuristic.
func (p *Portfolio) Release() {
	for _, e := range p.entries {
		e.Release()
	}
}
