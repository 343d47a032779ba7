package series

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// plotter finds the points of a curve.
type plotter struct {
	*Series
	in    *problem.Instance
	gap   float64
	floor float64    // the objective of everyone together
	quick *bisection // for the short searches, which go on from each other
}

// Curve returns the best that each size of team can do.
func (s *Series) Curve(ctx context.Context, given *problem.Instance, gap float64) (*problem.Curve, error) {
	if given.Budget != nil || given.Cover != nil || given.Alternatives > 0 || given.Keep != nil {
		return nil, errors.New("a curve varies the size of the team; leave out --budget, --cover, --alternatives and --keep")
	}
	in, first, available := *given, 0, 0
	for _, p := range in.Performers {
		first, available = first+bit(p.Required), available+bit(!p.Excluded)
	}
	last := min(available, *cmp.Or(in.MaxTeam, &available))
	in.MaxTeam, in.Assign = &last, problem.AnyWay
	p := &plotter{Series: s, in: &in, gap: gap}
	if err := cmp.Or(given.Validate(), p.findFloor()); err != nil {
		return nil, err
	}
	curve := &problem.Curve{Minimised: in.Minimised(), StopReason: problem.StopProved, Points: []problem.Point{}}
	var start []string
	for size := min(max(first, 1), last); size <= last && ctx.Err() == nil && !p.ends(curve.Points); size++ {
		point, err := p.search(ctx, problem.Point{Size: size, Performers: start}, true)
		if err != nil {
			return nil, err
		}
		curve.Points, start = append(curve.Points, point), point.Performers
	}
	whole := p.ends(curve.Points) || len(curve.Points) > 0 && curve.Points[len(curve.Points)-1].Size == last
	for k := 0; k < len(curve.Points) && ctx.Err() == nil; k++ {
		if p.share(curve.Points); !p.settled(curve.Points[k]) {
			var err error
			if curve.Points[k], err = p.search(ctx, curve.Points[k], false); err != nil {
				return nil, err
			}
		}
		if p.ends(curve.Points[:k+1]) {
			curve.Points = curve.Points[:k+1]
		}
	}
	p.share(curve.Points)
	if !whole || slices.ContainsFunc(curve.Points, func(point problem.Point) bool { return !p.settled(point) }) {
		curve.StopReason = s.Stopped(ctx)
	} else if slices.ContainsFunc(curve.Points, func(point problem.Point) bool { return point.Status == problem.Feasible }) {
		curve.StopReason = problem.StopGap
	}
	return curve, nil
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (p *plotter) findFloor() error {
	if err := p.in.Validate(); err != nil || p.in.LeastRadius {
		if err == nil {
			everyone := p.newBisection(p.in)
			everyone.Series = &Series{Show: func(float64, float64, int64) {}}
			everyone.offer(slices.DeleteFunc(model.UpTo(int32(len(p.in.Performers))), func(i int32) bool { return p.in.Performers[i].Excluded }))
			p.floor, p.quick = everyone.high, p.newBisection(p.in)
		}
		return err
	}
	m, err := model.Of(p.in)
	if err == nil {
		p.floor = decimal.Float(flow.NewScales(m.Model).Undone(func(int32) bool { return true }), m.WeightPlaces)
	}
	return err
}

// ends reports whether the last point is as good as any team can be.
func (p *plotter) ends(points []problem.Point) bool {
	return len(points) > 0 && *cmp.Or(points[len(points)-1].Objective, new(math.Inf(1))) <= p.floor
}

func (p *plotter) settled(point problem.Point) bool {
	return point.Status == problem.Infeasible || point.Objective != nil && *point.Objective-point.LowerBound <= p.gap**point.Objective
}

// share gives each point the team of a smaller size and the bound of a larger one, where those are better.
func (p *plotter) share(points []problem.Point) {
	for k := 1; k < len(points); k++ {
		if before := points[k-1]; before.Objective != nil && (points[k].Objective == nil || *before.Objective < *points[k].Objective) {
			points[k].Objective, points[k].Performers = before.Objective, before.Performers
		}
	}
	bound := p.floor
	for k := len(points) - 1; k >= 0 && points[k].Status != problem.Infeasible; k-- {
		point := &points[k]
		bound = max(bound, point.LowerBound)
		switch point.LowerBound, point.Status = bound, problem.Feasible; {
		case point.Objective == nil:
			point.Status = problem.Unknown
		case *point.Objective == bound:
			point.Status = problem.Optimal
		}
	}
}

// search betters a point, from its team.
func (p *plotter) search(ctx context.Context, point problem.Point, brief bool) (problem.Point, error) {
	if p.in.LeastRadius {
		return p.searchRadius(ctx, point, brief)
	}
	in := *p.in
	in.MaxTeam = &point.Size
	result, err := p.solve(ctx, Step{Instance: &in, Start: point.Performers, Gap: p.gap, Brief: brief})
	if err == nil && result.Status != problem.Unknown {
		point.Status, point.Objective, point.LowerBound = result.Status, result.Objective, max(point.LowerBound, result.LowerBound)
		point.Performers = append([]string{}, result.Performers()...)
	}
	return point, err
}

func (p *plotter) searchRadius(ctx context.Context, point problem.Point, brief bool) (problem.Point, error) {
	b := p.quick
	if !brief {
		b = p.newBisection(p.in)
	}
	b.limit(&point.Size, nil)
	err := b.begin(point.Performers)
	if b.low = max(point.LowerBound, min(p.floor, math.MaxFloat64)); err == nil {
		err = b.narrow(ctx, p.gap, brief)
	}
	switch point.Performers, point.LowerBound = namesOf(p.in, b.team), min(b.low, b.high); {
	case b.refusal != nil || p.floor == math.Inf(1):
		point.Status, point.LowerBound = problem.Infeasible, 0
	case b.high < math.Inf(1):
		point.Objective = new(b.high)
	}
	return point, err
}
