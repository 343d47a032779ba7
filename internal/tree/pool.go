package tree

import (
	"cmp"
	"math"
	"slices"
)

// Pool shares one lease among the threads of a process, so that only thread 0, the lease's holder, need report to the book.
//
// The subtrees that the threads hold, those that are open in the pool, and what the threads have closed partition the lease.
// Between Report and Resume the holder's own subtree is with the book, which may split it. The other threads search on
// meanwhile.
type Pool struct {
	held    []*Subtree // by thread
	waiting []bool     // by thread: it had no subtree after its last trade
	open    []Subtree
	wanted  bool          // the book has asked for a branch
	given   *Subtree      // the branch that has been split off for the book
	away    bool          // the holder's subtree is with the book
	orders  []Orders      // by thread, from the holder's last grant; it may be short
	batches []BatchReport // by thread, from its last trade
	done    Report        // what all threads have done since the last report
}

// NewPool returns a pool of a lease's subtrees. The holder has the first subtree, if there is any, and the others are open.
func NewPool(threads int, subtrees ...Subtree) *Pool {
	p := &Pool{held: make([]*Subtree, threads), waiting: make([]bool, threads), batches: make([]BatchReport, threads), done: Report{Team: Team{Cost: math.MaxInt64}}}
	if len(subtrees) > 0 {
		p.held[0], p.open = &subtrees[0], subtrees[1:]
	}
	return p
}

// Own returns the holder's subtree, or nil.
func (p *Pool) Own() *Subtree { return p.held[0] }

// Trade takes a thread's report, and returns the subtree that the thread is to search next, or nil if there is none.
//
// That is the report's Rest, or an open subtree if the thread has finished its own. If the book or another thread waits for a
// branch, and no thread has a shallower one than this thread, Trade splits that branch off first.
func (p *Pool) Trade(thread int, r Report) *Subtree {
	if r.Team.Cost < p.done.Team.Cost {
		p.done.Team = r.Team
	}
	p.done.Floor, p.done.Nodes, p.done.Work = max(p.done.Floor, r.Floor), p.done.Nodes+r.Nodes, p.done.Work+r.Work
	p.done.Tally.Add(r.Tally)
	if p.done.Crew, p.batches[thread] = cmp.Or(r.Crew, p.done.Crew), (BatchReport{}); len(r.Batches) > 0 {
		p.batches[thread] = r.Batches[0]
	}
	if r.Rest == nil && len(p.open) > 0 {
		r.Rest, p.open = new(p.open[0]), p.open[1:]
	}
	p.held[thread], p.waiting[thread] = r.Rest, r.Rest == nil
	forBook := p.wanted && p.given == nil
	if (forBook || p.waiters() > len(p.open)) && p.hasShallowest(thread) {
		kept, given := r.Rest.split()
		if p.held[thread] = &kept; forBook {
			p.given = &given
		} else {
			p.open = append(p.open, given)
		}
	}
	return p.held[thread]
}

func (p *Pool) waiters() (count int) {
	for _, waits := range p.waiting {
		if waits {
			count++
		}
	}
	return count
}

// hasShallowest reports whether a thread has a pending branch, and no other thread has one that is nearer to the root.
func (p *Pool) hasShallowest(thread int) bool {
	depth := func(s *Subtree) int {
		if s == nil || !s.Splittable() {
			return math.MaxInt
		}
		return slices.IndexFunc(s.Path, isPending)
	}
	own := depth(p.held[thread])
	return own < math.MaxInt && !slices.ContainsFunc(p.held, func(other *Subtree) bool { return depth(other) < own })
}

// Leave takes a thread other than the holder out of the pool, and opens the subtree that it had at its last trade.
func (p *Pool) Leave(thread int) {
	if s := p.held[thread]; s != nil {
		p.open = append(p.open, *s)
	}
	p.held[thread], p.waiting[thread] = nil, false
}

// Direct gives the pool the orders of a grant.
func (p *Pool) Direct(orders []Orders) { p.orders = orders }

// Orders returns a thread's orders.
func (p *Pool) Orders(thread int) Orders {
	if thread < len(p.orders) {
		return p.orders[thread]
	}
	return Orders{}
}

// BatchDone reports whether some thread has finished the cells that it was dealt, and so waits for more.
func (p *Pool) BatchDone() bool {
	for thread, b := range p.batches {
		if b.Done && b.BatchID == p.Orders(thread).Batch {
			return true
		}
	}
	return false
}

// Want asks for a branch to give to the book.
func (p *Pool) Want() { p.wanted = true }

// Gives reports whether the branch that Want asked for is ready. The next Report has it as Given.
func (p *Pool) Gives() bool { return p.given != nil }

// Empty reports whether nothing is left to search.
func (p *Pool) Empty() bool {
	return len(p.open) == 0 && !slices.ContainsFunc(p.held, func(s *Subtree) bool { return s != nil })
}

// Proved reports whether some thread's bound on the whole part has met the best team.
func (p *Pool) Proved() bool { return p.done.Floor >= p.done.Team.Cost }

// Report returns what all threads have done since the last report, and what is left of the lease. The holder must have traded
// since the last report.
func (p *Pool) Report() Report {
	r := p.done
	r.Rest, r.Lent, r.Given = p.held[0], slices.Clone(p.open), p.given
	for _, s := range p.held[1:] {
		if s != nil {
			r.Lent = append(r.Lent, *s)
		}
	}
	r.Batches = slices.DeleteFunc(slices.Clone(p.batches), func(b BatchReport) bool { return b.Round == 0 })
	p.done, p.away, p.held[0], p.wanted, p.given = Report{Team: r.Team}, r.Rest != nil, nil, false, nil
	return r
}

// Resume gives the holder its subtree back once the book has taken a report. own is the lease's Subtree after that update,
// which may have fewer branches than were reported.
func (p *Pool) Resume(own Subtree) {
	if p.away {
		p.held[0], p.away = &own, false
	}
}
