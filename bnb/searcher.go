package bnb

import (
	"maps"

	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/internal/tree"
)

// Slice is the work that a searcher should do between two reports. It takes a millisecond or two.
const Slice = 2_000_000

// Searcher is one thread's search of a presolved job. It keeps what it has learned in each part, but holds LPs only for the
// part that it is in. It reads no clock, so the same calls give the same search.
type Searcher struct {
	presolved *Presolved
	stream    uint64
	walkers   map[int]search.Walker
	part      int
	current   search.Walker
}

// NewSearcher returns a searcher. The stream varies its random choices, so searchers of different streams try different teams.
func (presolved *Presolved) NewSearcher(stream uint64) *Searcher {
	return &Searcher{presolved: presolved, stream: stream, walkers: map[int]search.Walker{}}
}

// Take makes the subtree the one to search. If it is the Rest of the last report, perhaps less some branches, the search goes
// on where it was.
func (s *Searcher) Take(subtree tree.Subtree) {
	s.enter(subtree.Part)
	s.current.Take(subtree)
}

// Roam lets go of any subtree, so that Run looks for teams in the given part.
func (s *Searcher) Roam(part int) {
	s.enter(part)
	s.current.Drop()
}

// Lead sets whether this searcher does the work that only one searcher in a part need do, such as raising the part's bound.
// floor is a proved bound on the whole part. Call Lead after Take or Roam. Without it, the searcher that took the root leads.
func (s *Searcher) Lead(leads bool, floor int64) {
	if w, can := s.current.(interface{ Lead(bool, int64) }); can {
		w.Lead(leads, floor)
	}
}

// direct passes on the book's orders for the current part. Only the default method follows orders.
func (s *Searcher) direct(orders tree.Orders) {
	if w, can := s.current.(*search.Searcher); can {
		w.Direct(orders)
	}
}

// proposal returns the prices that go with the Round of the searcher's last report, or nil.
func (s *Searcher) proposal() *part.Prices {
	if w, can := s.current.(*search.Searcher); can && w.Proposal() != nil {
		return w.Proposal().Prices
	}
	return nil
}

// enter makes a part the current one. It frees the LPs of the part before, and forgets the parts that have been restarted.
func (s *Searcher) enter(part int) {
	w := s.walkers[part]
	if w == nil {
		w = s.presolved.settings.method().NewSearcher(s.presolved.part(part).Shared, s.presolved.settings.Seed, s.stream)
		s.walkers[part] = w
	}
	if s.current != nil && s.current != w {
		s.current.Release()
		maps.DeleteFunc(s.walkers, func(k int, _ search.Walker) bool { return k != part && s.presolved.part(k).retired.Load() != nil })
	}
	s.part, s.current = part, w
}

// Run searches for about so much work, or until none of the subtree is left. Without a subtree it looks for better teams. Call
// Take or Roam first.
func (s *Searcher) Run(work int64) {
	if s.Busy() {
		s.current.Run(work)
	} else {
		s.current.Improve(work / 4) // a shorter slice, so that the thread soon sees a subtree that has come open
	}
}

// Busy reports whether some of the subtree is left.
func (s *Searcher) Busy() bool { return s.current.Busy() }

// Proved reports whether the searcher's bound on the whole part has met the best team, so that it should report soon.
func (s *Searcher) Proved() bool { return s.current.Proved() }

// Splittable reports whether the subtree has a branch to give away.
func (s *Searcher) Splittable() bool { return s.current.Splittable() }

// Found returns the part's best team, and whether this searcher has bettered that since it was last asked.
func (s *Searcher) Found() (best tree.Team, found bool) {
	found = s.current.Found()
	return s.presolved.part(s.part).Best(), found
}

// Report returns what is left of the subtree, and the work done since the last report.
func (s *Searcher) Report() tree.Report {
	report := s.current.Report()
	if !s.presolved.settings.Stats {
		report.Tally = nil
	}
	return report
}
