package lptree

import (
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
)

// feasibilityCheck is the paper's test (12)-(15): can the performers that are not excluded do all the work? It keeps a team
// that was feasible at the last node that it tested, and most nodes pass by repairing that team's flow, with no new member.
// Where work may stay undone it tests only the limits, and leaves the work to the LP.
type feasibilityCheck struct {
	*model.Kinds
	network *flow.Network // over the part's own performers, not over kinds; nil if no capacity binds, so that counting will do
	partial bool
	spent   int64
}

func newFeasibilityCheck(p *part.Shared) feasibilityCheck {
	c := feasibilityCheck{Kinds: p.Shape().Kinds, partial: p.Partial()}
	if p.Shape().CapacityBinds && !c.partial {
		c.network = flow.New(p.Model)
	}
	return c
}

func (c *feasibilityCheck) work() int64 {
	if c.network == nil {
		return c.spent
	}
	return c.spent + c.network.Work
}

func (c *feasibilityCheck) feasible(ranges []lp.Range) bool {
	if affords := c.affords(ranges); !affords || c.partial {
		return affords
	}
	if c.network == nil {
		return c.covers(ranges)
	}
	for kind, r := range ranges {
		if r.Upper == c.Count[kind] {
			continue
		}
		for _, i := range c.Members.Of(int32(kind))[r.Upper:] {
			if c.network.Has(i) {
				c.network.Remove(i)
			}
		}
	}
	if c.spent += 2 * int64(len(c.KindOf)); c.network.Fill() {
		return true
	}
	c.network.Become(func(i int32) bool {
		kind, rank := c.Place(i)
		return rank < ranges[kind].Upper
	})
	return c.network.Fill()
}

// affords reports whether the included performers keep within the limits.
func (c *feasibilityCheck) affords(ranges []lp.Range) bool {
	for _, l := range c.Limits {
		left := l.Most
		for i, spend := range l.Spend {
			left -= spend * int64(ranges[i].Lower)
		}
		if c.spent += int64(len(l.Spend)); left < 0 {
			return false
		}
	}
	return true
}

// covers reports whether each task, taken alone, can get its units from the performers that are not excluded.
func (c *feasibilityCheck) covers(ranges []lp.Range) bool {
	for j, need := range c.Need {
		for _, i := range c.Performers().Of(int32(j)) {
			c.spent += 3
			if need -= c.Share[j] * int64(ranges[i].Upper); need <= 0 {
				break
			}
		}
		if need > 0 {
			return false
		}
	}
	return true
}
