package series

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// curveSearch finds the points of a curve: for each size of team, the least undone weight or the least radius.
type curveSearch struct {
	*Series
	in    *problem.Instance
	whole *lower.Whole // nil for a curve of the radius
	gap   float64
	floor float64    // the objective of the team of all available performers, which no point can beat
	brief *bisection // for a curve of the radius: shared by the brief searches, so each builds on the one before
}

// Curve returns the best objective for each size of team, up to the size after which more members do not help. It first
// gives every size a brief search, so that an early stop still leaves a curve, and then gives a long search to each size
// that is not settled.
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
	p := &curveSearch{Series: s, in: &in, gap: gap}
	if err := cmp.Or(given.Validate(), p.findFloor(ctx)); err != nil {
		return nil, err
	}
	points, err := p.searchBriefly(ctx, min(max(first, 1), last), last, first)
	if err != nil {
		return nil, err
	}
	complete := p.ends(points) || len(points) > 0 && points[len(points)-1].Size == last
	if points, err = p.searchFully(ctx, points); err != nil {
		return nil, err
	}
	curve := &problem.Curve{Minimised: in.Minimised(), StopReason: problem.StopProved, Points: append([]problem.Point{}, points...), Assumptions: in.Assumptions}
	if !complete || slices.ContainsFunc(curve.Points, func(point problem.Point) bool { return !p.settled(point) }) {
		curve.StopReason = s.Stopped(ctx)
	} else if slices.ContainsFunc(curve.Points, func(point problem.Point) bool { return point.Status == problem.Feasible }) {
		curve.StopReason = problem.StopGap
	}
	return curve, nil
}

// searchBriefly returns the points for the sizes from first to last, or to the curve's end if that comes sooner. Each point
// gets a brief search while there is time. required is the number of required performers.
func (p *curveSearch) searchBriefly(ctx context.Context, first, last, required int) (points []problem.Point, err error) {
	if p.whole != nil && required <= last {
		if points, err = p.greedyPoints(ctx, first, last); err != nil {
			return nil, err
		}
	}
	if p.LocalShare != nil && len(points) > 0 {
		var cancel context.CancelFunc
		ctx, cancel = p.LocalShare(ctx)
		defer cancel()
	}
	var start []string
	for k := 0; first+k <= last && ctx.Err() == nil && !p.ends(points[:k]); k++ {
		if k == len(points) {
			points = append(points, problem.Point{Size: first + k, Performers: start})
		}
		if !p.settled(points[k]) {
			if err := p.search(ctx, &points[k], start, true); err != nil {
				return nil, err
			}
		}
		start = points[k].Performers
	}
	return points, nil
}

// searchFully gives a long search to each point that is not settled, the smallest size first. It drops the points after the
// first one that reaches the floor.
func (p *curveSearch) searchFully(ctx context.Context, points []problem.Point) ([]problem.Point, error) {
	p.propagate(points)
	for k := 0; k < len(points); k++ {
		if !p.settled(points[k]) && ctx.Err() == nil {
			start := points[k].Performers
			if p.LocalShare != nil && p.whole != nil {
				// The brief searches' teams depend on timing. Starting from one would make a different job each time, and a
				// repeat of the series could not resume the stored search.
				start = nil
			}
			if err := p.search(ctx, &points[k], start, false); err != nil {
				return nil, err
			}
			p.propagate(points)
		}
		if p.ends(points[:k+1]) {
			points = points[:k+1]
		}
	}
	return points, nil
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// findFloor validates the instance and sets p.floor. It also sets p.brief for a curve of the radius, or else p.whole.
func (p *curveSearch) findFloor(ctx context.Context) error {
	if err := p.in.Validate(); err != nil || p.in.LeastRadius {
		if err == nil {
			everyone := p.newBisection(p.in)
			everyone.Series = &Series{Show: func(float64, float64, int64) {}}
			everyone.offer(ctx, slices.DeleteFunc(model.UpTo(int32(len(p.in.Performers))), func(i int32) bool { return p.in.Performers[i].Excluded }))
			if p.floor, p.brief = everyone.high, p.newBisection(p.in); ctx.Err() != nil || everyone.isLargeMap() && p.floor == math.Inf(1) {
				p.floor = 0 // time or memory ran out, so the radius found may not be the least
			}
		}
		return err
	}
	m, err := lower.Of(p.in)
	if err == nil {
		p.whole, p.floor = m, decimal.Float(flow.NewWeighted(m.Model).Undone(func(int32) bool { return true }), m.WeightPlaces)
	}
	return err
}

// ends reports whether the last point has reached the floor, so that no larger team can do better.
func (p *curveSearch) ends(points []problem.Point) bool {
	return len(points) > 0 && *cmp.Or(points[len(points)-1].Objective, new(math.Inf(1))) <= p.floor
}

// settled reports whether a point needs no more search, because it is infeasible or its team is within the gap of its bound.
func (p *curveSearch) settled(point problem.Point) bool {
	return point.Status == problem.Infeasible || point.Objective != nil && *point.Objective-point.LowerBound <= p.gap**point.Objective
}

// propagate uses the fact that the optimum never rises with the size. Each point takes the team of a smaller size if that
// team is better, and the lower bound of a larger size if that bound is higher. The statuses are updated to match.
func (p *curveSearch) propagate(points []problem.Point) {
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

// search tries to improve a point's team and bound, starting from the given team.
func (p *curveSearch) search(ctx context.Context, point *problem.Point, start []string, brief bool) error {
	if p.in.LeastRadius {
		return p.searchRadius(ctx, point, start, brief)
	}
	in := *p.in
	in.MaxTeam = new(point.Size)
	result, err := p.solve(ctx, Step{Instance: &in, Start: start, Gap: p.gap, Brief: brief})
	if err != nil || result.Status == problem.Unknown {
		return err
	}
	point.Status, point.LowerBound = result.Status, max(point.LowerBound, result.LowerBound)
	if point.Objective == nil || *result.Objective <= *point.Objective {
		point.Objective, point.Performers = result.Objective, append([]string{}, result.Performers()...)
	}
	return nil
}

// searchRadius is search for a curve of the radius. It runs a bisection with the point's size as the limit.
func (p *curveSearch) searchRadius(ctx context.Context, point *problem.Point, start []string, brief bool) error {
	b := p.brief
	if !brief {
		b = p.newBisection(p.in)
	}
	b.limit(new(point.Size), nil)
	if b.checkTotalCapacity(); b.noTeamProof != nil {
		point.Status, point.Performers = problem.Infeasible, []string{}
		return nil
	}
	err := b.begin(ctx, start)
	if b.low = max(point.LowerBound, min(p.floor, math.MaxFloat64)); err == nil {
		err = b.narrow(ctx, p.gap, brief)
	}
	switch point.Performers, point.LowerBound = namesOf(p.in, b.team), min(b.low, b.high); {
	case b.noTeamProof != nil || p.floor == math.Inf(1):
		point.Status, point.LowerBound = problem.Infeasible, 0
	case b.high < math.Inf(1):
		point.Objective = new(b.high)
	}
	return err
}
