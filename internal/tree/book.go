package tree

import (
	"errors"
	"slices"
	"sort"
)

// Book is the state of one search: for each part of the job, the best team and the subtrees that are still to be searched.
//
// In each part, the open subtrees, the leased ones and what has been closed partition the tree, and nothing closed holds a team
// cheaper than the part's best. So the best team never worsens, the lower bound never falls, and when nothing is open or leased
// the best teams are optimal.
type Book struct {
	Base     int64   `json:"base"` // cost of the performers chosen before the search
	Parts    []Part  `json:"parts"`
	Leases   []Lease `json:"leases,omitempty"` // in rising order of ID
	Nodes    int64   `json:"nodes"`
	Floor    int64   `json:"floor,omitempty"` // the bound on the whole job at the last restart
	Restarts int     `json:"restarts,omitempty"`
	Tally    Tally   `json:"tally,omitempty"`

	Earlier *Earlier `json:"earlier,omitempty"`

	// These are only for people.
	Paid    int   `json:"paid,omitempty"`    // how many of the performers chosen before the search cost anything
	Missing int64 `json:"missing,omitempty"` // the units that no team can assign
}

// Part is the state of the search in one part of a job. Parts share no performer and no task, so each has a tree of its own.
type Part struct {
	Best   Team      `json:"best"`
	Open   []Subtree `json:"open,omitempty"`
	Size   int64     `json:"size"`             // in pairs of a performer and a task; parts get work in proportion to their sizes
	Work   int64     `json:"work"`             // spent on the part so far
	Floor  int64     `json:"floor,omitempty"`  // no subtree's bound is lower
	Weight float64   `json:"weight,omitempty"` // the part's share of the whole proof; until a restart it is 0, and all parts count alike

	Unpaid []int32 `json:"unpaid,omitempty"` // the part's required performers, who have been paid for outside its teams

	Round *Round `json:"round,omitempty"` // the present round of cell bounds
	// Crew is 0 while the part's tree may close. Once the tree is out of reach, it is how many searchers can improve the team and
	// the bound without getting in each other's way.
	Crew int `json:"crew,omitempty"`
}

// Errors of Update.
var (
	ErrNoLease = errors.New("the lease has ended")
	ErrOutside = errors.New("the report is not within its lease")
)

// Done reports whether the best teams are proved optimal.
func (b *Book) Done() bool { return len(b.Leases) == 0 && b.OpenCount() == 0 }

// OpenCount returns the number of subtrees that wait for a holder.
func (b *Book) OpenCount() (count int) {
	for _, p := range b.Parts {
		count += len(p.Open)
	}
	return count
}

// Betters reports whether the team is cheaper than its part's best.
func (b *Book) Betters(team Team) bool {
	return team.Part >= 0 && team.Part < len(b.Parts) && team.Cost < b.Parts[team.Part].Best.Cost
}

// Offer records a verified team if it beats its part's best, and reports whether it did. It closes the subtrees whose bounds
// show that they hold no team cheaper than the new one.
func (b *Book) Offer(team Team) bool {
	if !b.Betters(team) || team.Bits == nil { // a report leaves out the members of a team that the book is known to match
		return false
	}
	b.Parts[team.Part].Best = team
	b.closeRuledOut(team.Part)
	b.spreadFloor()
	return true
}

// Learn takes the report of a searcher that has no lease. Such a report closes no subtree of its own, but its team, its bound
// on the whole part and its counts are valid. The team must have been verified.
func (b *Book) Learn(r Report) {
	if b.Offer(r.Team); b.Raises(r) {
		b.raise(r.Team.Part, r.Floor)
		b.addGains(r.Team.Part, r.Batches)
	}
	b.Tally.Add(r.Tally)
}

// Raises reports whether a report adds to the bound on its whole part: its own bound is higher, or it has solved more cells.
func (b *Book) Raises(r Report) bool {
	if r.Team.Part < 0 || r.Team.Part >= len(b.Parts) {
		return false
	}
	p := &b.Parts[r.Team.Part]
	return min(r.Floor, p.Best.Cost) > p.Floor || slices.ContainsFunc(r.Batches, p.Round.advances)
}

// raise applies a bound on a whole part to all its subtrees.
func (b *Book) raise(part int, floor int64) {
	p := &b.Parts[part]
	if floor <= p.Floor {
		return
	}
	p.Floor = floor
	for k, s := range p.Open {
		p.Open[k] = s.Raised(floor)
	}
	for k, l := range b.Leases {
		if l.Subtree.Part == part {
			b.Leases[k].raise(floor)
		}
	}
	b.closeRuledOut(part)
}

func (b *Book) closeRuledOut(part int) {
	b.Parts[part].Open = slices.DeleteFunc(b.Parts[part].Open, b.ruledOut)
	b.Leases = slices.DeleteFunc(b.Leases, func(l Lease) bool { return l.lowerBound() >= b.Parts[l.Subtree.Part].Best.Cost })
}

// ruledOut reports whether a subtree's bound shows that it cannot beat its part's best team.
func (b *Book) ruledOut(s Subtree) bool { return s.LowerBound() >= b.Parts[s.Part].Best.Cost }

// Take leases an open subtree under the given ID, and returns false if none is open. It picks the part that has had the least
// work for its size, and there the subtree of least bound.
func (b *Book) Take(id uint64) (Subtree, bool) {
	p := b.neediest()
	if p == nil {
		return Subtree{}, false
	}
	best := 0
	for k, s := range p.Open {
		if s.LowerBound() < p.Open[best].LowerBound() {
			best = k
		}
	}
	s := p.Open[best]
	p.Open = slices.Delete(p.Open, best, best+1)
	b.Leases = append(b.Leases, Lease{ID: id, Subtree: s})
	return s, true
}

// neediest returns the part that has had the least work for its size, among those with an open subtree. It may return nil.
func (b *Book) neediest() (part *Part) {
	for k := range b.Parts {
		if p := &b.Parts[k]; len(p.Open) > 0 && (part == nil || p.effort() < part.effort()) {
			part = p
		}
	}
	return part
}

func (p *Part) effort() int64 { return p.Work / max(p.Size, 1) }

// Leased returns a lease that has not ended.
func (b *Book) Leased(id uint64) (Lease, bool) {
	if k := b.lease(id); k >= 0 {
		return b.Leases[k], true
	}
	return Lease{}, false
}

// Oldest returns the ID of a part's oldest lease. The part must have a lease.
func (b *Book) Oldest(part int) uint64 {
	return b.Leases[slices.IndexFunc(b.Leases, func(l Lease) bool { return l.Subtree.Part == part })].ID
}

// lease returns the index in b.Leases of the lease with the given ID, or -1.
func (b *Book) lease(id uint64) int {
	if k := sort.Search(len(b.Leases), func(k int) bool { return b.Leases[k].ID >= id }); k < len(b.Leases) && b.Leases[k].ID == id {
		return k
	}
	return -1
}

// Update takes a holder's report: it replaces the lease's subtrees by those that the report leaves. The report's team must have
// been verified, and is recorded even if the report is refused.
//
// idle is the number of searchers that want work. While fewer subtrees than that are open, Update splits branches off the
// holder's own subtree, shallowest first. It ends the lease if nothing is left of it, or if no searcher is idle and another
// part has waited too long. If the book accepts a restart in the report, that adds parts and ends all leases of the old part.
func (b *Book) Update(id uint64, r Report, idle int) error {
	b.Offer(r.Team)
	k := b.lease(id)
	if k < 0 {
		return ErrNoLease
	}
	lease := &b.Leases[k]
	held := &lease.Subtree
	left, within := lease.left(r)
	if !within {
		return ErrOutside
	}
	p := &b.Parts[held.Part]
	b.Nodes += r.Nodes
	p.Work += r.Work
	b.Tally.Add(r.Tally)
	if r.Restart != nil && r.Restart.Chosen.Part == held.Part && b.restart(*r.Restart, r.Floor) {
		return nil
	}
	if b.enterRound(held.Part, r.Round); r.Crew != nil {
		p.Crew = *r.Crew
	}
	defer b.raise(held.Part, r.Floor)
	defer b.addGains(held.Part, r.Batches)
	if r.Given != nil {
		b.open(left[len(left)-1])
		left = left[:len(left)-1]
	}
	if len(left) == 0 {
		b.Leases = slices.Delete(b.Leases, k, k+1)
		return nil
	}
	*held, lease.Lent = left[0], left[1:]
	for wanted := idle - b.OpenCount(); wanted > 0 && r.Rest != nil && held.Splittable(); wanted-- {
		var given Subtree
		*held, given = held.split()
		b.open(given)
	}
	// A holder gives way to a waiting part only once its own part has had twice that part's effort. Turns thus double in
	// length, and changing parts costs a bounded share of the work.
	const firstTurn = 2000
	if waiting := b.neediest(); lease.lowerBound() >= p.Best.Cost || idle == 0 && waiting != nil && p.effort() > firstTurn+2*waiting.effort() {
		b.Release(id)
	}
	return nil
}

// Release ends a lease, and opens its subtrees as last reported.
func (b *Book) Release(id uint64) {
	if k := b.lease(id); k >= 0 {
		for s := range b.Leases[k].All() {
			b.open(s)
		}
		b.Leases = slices.Delete(b.Leases, k, k+1)
	}
}

// Lose releases a lease whose worker has died or fallen silent. It returns how often that has now happened on the same subtree.
func (b *Book) Lose(id uint64) int {
	s := &b.Leases[b.lease(id)].Subtree
	s.Losses++
	defer b.Release(id)
	return s.Losses
}

// Forgive resets a leased subtree's count of lost workers to 0.
func (b *Book) Forgive(id uint64) {
	if k := b.lease(id); k >= 0 {
		b.Leases[k].Subtree.Losses = 0
	}
}

func (b *Book) open(s Subtree) {
	if !b.ruledOut(s) {
		b.Parts[s.Part].Open = append(b.Parts[s.Part].Open, s)
	}
}

// Teams returns each part's best team, or the Earlier teams while those are cheaper.
func (b *Book) Teams() []Team {
	if b.Earlier != nil && b.Earlier.Cost < b.partsCost() {
		return b.Earlier.Teams
	}
	teams := make([]Team, len(b.Parts))
	for k, p := range b.Parts {
		teams[k] = p.Best
	}
	return teams
}

// PaidMembers returns how many members of the best teams cost anything.
func (b *Book) PaidMembers() int {
	paid := b.Paid
	for k, team := range b.Teams() {
		paid += team.Size()
		for _, i := range b.Parts[k].Unpaid {
			if team.Has(i) {
				paid--
			}
		}
	}
	return paid
}

// SparePart returns the part in which a searcher without a subtree should look for teams. It is a part with a lease, picked by the
// searcher's number. Searchers spread over those parts in proportion to their gaps, and seldom change parts when a gap narrows a
// little. The book must have a lease.
func (b *Book) SparePart(searcher uint64) int {
	gaps, total := make([]float64, len(b.Parts)), 0.0
	for _, l := range b.Leases {
		if k := l.Subtree.Part; gaps[k] == 0 {
			gaps[k] = float64(max(b.Parts[k].Best.Cost-b.Parts[k].Floor, 1))
			total += gaps[k]
		}
	}
	const golden = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio, whose multiples spread evenly
	at, part := total*float64((searcher+1)*golden>>11)/(1<<53), 0
	for k, gap := range gaps {
		if gap > 0 && at >= 0 {
			part, at = k, at-gap
		}
	}
	return part
}

// Crew returns how many searchers the parts that are out of reach can use: see Part.Crew.
func (b *Book) Crew() (searchers int) {
	for _, p := range b.Parts {
		if p.Floor < p.Best.Cost {
			searchers += p.Crew
		}
	}
	return searchers
}

// Branches returns how many subtrees there would be if every open and leased one were split as far as it can be now.
func (b *Book) Branches() (count int) {
	for _, p := range b.Parts {
		for _, s := range p.Open {
			count += s.branches()
		}
	}
	for _, l := range b.Leases {
		for s := range l.All() {
			count += s.branches()
		}
	}
	return count
}
