package improve

import (
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// deepening bounds one part of a cell by iterative deepening: a series of probes, each of which searches the whole tree only for teams
// below a target a little above the bound. A cell's optimum lies just above its LP's value, and far below any first team. So a probe
// prunes far more than a plain search, and a cell that is given up keeps what its finished probes have proved.
type deepening struct {
	part       *part.Shared
	relaxation *lptree.Relaxation
	walk       lptree.Walk

	floor, target  int64   // no team costs less than floor, and the present probe looks for those below target
	step           float64 // by how much the next target exceeds the floor
	visits, probes int64   // so far; probes counts the finished ones
}

func newDeepening(p *part.Shared, floor int64, firstStep float64) *deepening {
	offer := func(members []int32) bool { return p.OfferMembers(members) > 0 }
	return &deepening{part: p, relaxation: lptree.New(p, lptree.Config{Offer: offer}), floor: floor, step: firstStep}
}

func (d *deepening) bound() int64 { return min(d.floor, d.part.Best().Cost) }

func (d *deepening) proved() bool { return d.floor >= d.part.Best().Cost }

func (d *deepening) work() int64 { return d.relaxation.Work() + d.visits }

// run searches for about the given work, and returns the work that it has done.
func (d *deepening) run(work int64) int64 {
	const growth = 1.7 // of the step, so that all the probes before the last one together take about as long as that one
	x, unit, before := d.relaxation, d.part.Unit, d.work()
	for ; d.work() < before+work && !d.proved(); d.visits++ {
		switch {
		case !x.RootReady():
			x.AdvanceRoot()
			d.floor = max(d.floor, x.RootBound())
		case !d.walk.Active():
			d.target = (d.floor+int64(d.step))/unit*unit + unit
			d.walk.Start(x, tree.Subtree{})
		default:
			if d.walk.VisitBelow(d.target); !d.walk.Active() {
				d.floor, d.step, d.probes = d.target, growth*d.step, d.probes+1
			}
		}
	}
	return d.work() - before
}
