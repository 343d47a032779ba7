package improve

import (
	"github.com/muster/muster/bnb/internal/cells"
	"github.com/muster/muster/bnb/internal/part"
)

// dividing begins each round of cell bounds. Only the leading searcher runs it. The first cells are small, and so are soon solved.
// Cells then grow while rounds gain more or most cells are proved, and otherwise only get more work. Every round cuts in other places.
type dividing struct {
	*State
	ascent *ascent

	next      *part.Prices // the round that is being prepared
	bisection *cells.Bisection
	exhausted bool // the part has no more cells that are worth solving
}

func (d *dividing) Ready(now Situation) bool {
	if !now.Leads || !now.Busy || !now.OutOfReach || d.exhausted || d.Proposal() != nil {
		return false
	}
	if shared := d.Part.Prices(); shared != nil && shared.Division != nil {
		return d.Orders.Round == shared.ID && d.Orders.Ended != nil
	}
	return d.ascent.converged()
}

func (d *dividing) Run() (work int64) {
	const mostShared = 0.7
	if d.next == nil {
		d.next = d.nextRound()
	}
	division, p := d.next.Division, d.Part
	if d.bisection == nil {
		if d.exhausted = division == nil || float64(p.Best().Size()) < 2*division.Members; d.exhausted {
			return 0
		}
		d.bisection = cells.NewBisection(p.Model, division.Price, int(float64(p.Best().Size())/division.Members), d.Rng)
		return d.bisection.Work
	}
	before, complete := d.bisection.Work, false
	for !complete && d.bisection.Work < before+slice {
		division.Cells, complete = d.bisection.Step()
	}
	if work = d.bisection.Work - before; !complete {
		return work
	}
	if shared := division.SharedWorth(p.Model); shared <= mostShared || p.Eager() {
		d.propose(d.next)
		d.next = nil
	} else if division.Members *= 2; shared > 0.95 { // the part has little locality, so twice the size would hardly help
		division.Members *= 4
	}
	d.bisection = nil
	return work + 20*int64(p.Pairs())
}

// nextRound returns the prices and the sizes of the next round, without its cells.
func (d *dividing) nextRound() *part.Prices {
	const firstMembers, firstEffort = 10, 400_000_000
	last := d.Part.Prices()
	if last == nil || last.Division == nil {
		first := cells.Rounded(d.Part.Model, d.ascent.prices.Prices())
		if first != nil {
			if first.Members, first.Effort = firstMembers, firstEffort; d.Part.Eager() {
				first.Members = 1
			}
		}
		return &part.Prices{Advice: d.ascent.advice(), Division: first}
	}
	next, total, count := *last.Division, d.Orders.Ended, int64(last.Division.Cells.Len())
	switch workEach := total.Work / count; {
	case workEach < next.Effort/30:
		next.Members *= 2
	case total.Gain > next.Record || 4*int64(total.Unproved) < count:
		next.Members, next.Effort = 1.4*next.Members, 4*next.Effort
	default:
		next.Effort *= 3
	}
	next.Record = max(next.Record, total.Gain)
	next.Effort = min(next.Effort, 1<<50)
	return &part.Prices{Advice: last.Advice, Division: &next}
}

func (d *dividing) Release() { d.next, d.bisection = nil, nil }
