package series

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// bisection finds the least radius within which a team can do all the work, under limits on the team's size and cost. The
// answer lies in [low, high]: no team within the limits has a radius below low, and the best team so far has the radius
// high.
//
// A probe is a search for a team that serves only the active tasks within some radius. If there is none, there is none for
// all the tasks either, and low rises. If the team found leaves other tasks out of reach, the farthest of them become
// active. So most tasks of a large map are never part of a search.
type bisection struct {
	*Series
	distances
	limits problem.Question
	byName map[string]int32
	binds  bool // some performer's capacity is below the total work, so capacities may matter

	low, high    float64
	team, latest []int32         // the best team, and the last one found, from which the next probe starts
	noTeamProof  *problem.Result // set once it is proved that there is no team at any radius

	active   []int32
	links    [][]link // links[k] lists the performers of task active[k] that are within high and nearer than cutoff
	isActive []bool
	cutoff   float64 // pairs this far apart are not listed; infinite except as radius_cutoff.go describes
	// The least and the greatest radius at which a brief probe gave up undecided.
	leastOpen, greatestOpen float64
}

func (s *Series) newBisection(in *problem.Instance) *bisection {
	b := &bisection{Series: s, distances: newDistances(in), byName: numbersByName(in), high: math.Inf(1), cutoff: math.Inf(1), isActive: make([]bool, len(in.Tasks))}
	units := 0
	for _, t := range in.Tasks {
		units += t.Units()
	}
	b.binds = slices.ContainsFunc(in.Performers, func(p problem.Performer) bool { return canWork(p) && p.Capacity != nil && *p.Capacity < units })
	b.limit(in.MaxTeam, in.Budget)
	return b
}

// limit sets the limits on the team, and forgets the lower bound and the undecided probes. It keeps the best team, so the
// new limits must be no tighter than those under which that team was found.
func (b *bisection) limit(maxTeam *int, budget *float64) {
	if maxTeam == nil && budget == nil {
		maxTeam = new(len(b.in.Performers))
	}
	b.limits, b.low, b.noTeamProof, b.leastOpen, b.greatestOpen = problem.Question{MaxTeam: maxTeam, Budget: budget}, 0, nil, math.Inf(1), -1
}

// LeastRadius returns a team within in.MaxTeam and in.Budget that does all the work within the least radius. start names a
// team to start from. The search may stop once the radius is within the relative gap of its lower bound.
func (s *Series) LeastRadius(ctx context.Context, in *problem.Instance, start []string, gap float64) (*problem.Result, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	b := s.newBisection(in)
	if err := b.begin(ctx, start); err != nil {
		return nil, err
	}
	if err := b.narrow(ctx, gap, false); err != nil {
		return nil, err
	}
	result, err := b.result(ctx, gap)
	if err == nil {
		result.Stats.Nodes = s.nodes
	}
	return result, err
}

// begin offers a first team, if it is within the limits: the required performers, and those named in start who are not
// excluded.
func (b *bisection) begin(ctx context.Context, start []string) error {
	starts := make([]bool, len(b.in.Performers))
	for _, name := range start {
		i, known := b.byName[name]
		if !known {
			return fmt.Errorf("the team to start from has performer %q, who is not in the instance", name)
		}
		starts[i] = true
	}
	var team []int32
	cost := new(big.Rat)
	for i, p := range b.in.Performers {
		if p.Required || !p.Excluded && starts[i] {
			team = append(team, int32(i))
			cost.Add(cost, decimal.Exact(p.Price()))
		}
	}
	if l := b.limits; (l.MaxTeam == nil || len(team) <= *l.MaxTeam) && (l.Budget == nil || cost.Cmp(decimal.Exact(*l.Budget)) <= 0) {
		b.offer(ctx, team)
	}
	return nil
}

// offer computes the radius of a team that is within the limits, and makes it the best team if that radius is below high. It
// returns each task's reach, as reaches defines it.
func (b *bisection) offer(ctx context.Context, team []int32) []float64 {
	b.latest = team
	reach := b.reaches(team)
	radius := slices.Max(append(slices.Clip(reach), 0))
	if b.binds && radius < b.high {
		radius = b.bottleneck(ctx, team, radius, b.high)
	}
	if radius < b.high {
		b.take(team, radius)
	}
	return reach
}

// take records a new best team, which can do the work within radius, and drops the listed pairs beyond that radius.
func (b *bisection) take(team []int32, radius float64) {
	b.team, b.high = team, radius
	for k := range b.links {
		b.links[k] = slices.DeleteFunc(b.links[k], func(l link) bool { return l.distance > radius })
	}
	b.Show(b.high, min(b.low, b.high), b.nodes)
}

func (b *bisection) done(gap float64) bool {
	return b.noTeamProof != nil || b.high < math.Inf(1) && b.high-b.low <= gap*b.high
}

// narrow probes until high - low <= gap * high, it is proved that there is no team, or ctx ends. If brief is set, it stops
// before the first probe that needs a long search.
func (b *bisection) narrow(ctx context.Context, gap float64, brief bool) error {
	b.checkTotalCapacity()
	for !b.done(gap) && ctx.Err() == nil {
		if b.cutoff < b.high {
			if err := b.probeCutoff(ctx); err != nil {
				return err
			}
			continue
		}
		radius, long := b.next()
		if long && brief {
			break
		}
		decided, err := b.probe(ctx, radius, long)
		if err != nil || long && !decided {
			return err
		}
		if !decided {
			b.leastOpen, b.greatestOpen = min(b.leastOpen, radius), max(b.greatestOpen, radius)
		}
	}
	return nil
}

// next returns the radius to probe, and whether the probe needs a long search. Probes near the answer are hard, and a brief
// search may leave them undecided. So brief probes first close in on the undecided radii from both sides. After that each
// probe is long and just below high, where it either finds a better team or completes the proof.
func (b *bisection) next() (radius float64, long bool) {
	// near is the share of high within which two radii count as close. low is how far into the interval a probe aims: below
	// the middle, because refuting a radius is quicker than finding a team.
	const near, low = 0.03, 0.3
	below := math.Nextafter(b.high, 0)
	open := b.greatestOpen >= b.low && b.leastOpen < b.high
	switch {
	case b.high == math.Inf(1):
		return b.high, open || b.greatestOpen == b.high
	case !open && b.high-b.low > near*b.high:
		return b.low + (b.high-b.low)*low, false
	case !open:
		return below, false
	case b.high-b.greatestOpen > near*b.high:
		return (b.greatestOpen + b.high) / 2, false
	case b.leastOpen-b.low > near*b.high:
		return (b.low + b.leastOpen) / 2, false
	}
	return below, true
}

// probe searches for a team that serves the active tasks within a radius. It reports whether that made progress: it refuted
// the radius, or found a team, which is either a new best or shows which tasks to activate.
func (b *bisection) probe(ctx context.Context, radius float64, long bool) (decided bool, err error) {
	step := b.probeStep(radius)
	step.Instance, step.Brief = splitLargeTasks(step.Instance), !long
	result, err := b.solve(ctx, step)
	switch {
	case err != nil:
		return false, err
	case result.Status == problem.Infeasible || result.LowerBound > *step.Target:
		b.refute(radius, result)
	case result.Objective == nil || *result.Objective > *step.Target:
		return false, nil
	default:
		team := teamOf(result.Performers(), b.byName)
		reach := b.offer(ctx, team)
		if len(b.active) == len(b.in.Tasks) && radius < b.high { // time ran out before the team's own radius was known
			b.take(team, radius)
		}
		if b.high > radius || b.high == math.Inf(1) {
			return true, b.activate(ctx, reach, min(radius, math.MaxFloat64), len(result.Team))
		}
	}
	return true, nil
}

// probeStep returns the search for a team within the limits that serves the active tasks within a radius. With one limit,
// the search minimises the team's size or cost, and its target is the limit. With both, it minimises the undone work under
// them, and its target is 0.
func (b *bisection) probeStep(radius float64) Step {
	in, tasks := &problem.Instance{}, make([][]int, len(b.in.Performers))
	for k, j := range b.active {
		t := b.in.Tasks[j]
		in.Tasks = append(in.Tasks, problem.Task{Name: t.Name, Demand: t.Demand, Copies: t.Copies})
		for _, l := range b.links[k] {
			if l.distance <= radius {
				tasks[l.to] = append(tasks[l.to], k)
			}
		}
	}
	step := Step{Instance: in, Target: b.limits.Budget, Tick: func(nodes int64) {
		if b.high < math.Inf(1) {
			b.Show(b.high, b.low, b.nodes+nodes)
		}
	}}
	for i, p := range b.in.Performers {
		if tasks[i] != nil || p.Required {
			in.Performers = append(in.Performers, problem.Performer{Name: p.Name, Tasks: tasks[i], Capacity: p.Capacity, Required: p.Required})
		}
		if (tasks[i] != nil || p.Required) && b.limits.Budget != nil {
			in.Performers[len(in.Performers)-1].Cost = p.Cost
		}
	}
	for _, i := range b.latest {
		if tasks[i] != nil {
			step.Start = append(step.Start, b.in.Performers[i].Name)
		}
	}
	switch l := b.limits; {
	case l.Budget == nil:
		step.Target = new(float64(*l.MaxTeam))
	case l.MaxTeam != nil:
		in.Question, step.Target = l, new(0.0)
	}
	return step
}

// refute records that no team serves the active tasks within a radius. Nothing changes until those tasks gain another pair,
// so low rises to the next distance at which they do. If there is no such distance and no team so far, result proves that
// there is no team at any radius.
func (b *bisection) refute(radius float64, result *problem.Result) {
	b.low = min(b.high, b.cutoff)
	for _, links := range b.links {
		for _, l := range links {
			if l.distance > radius && l.distance < b.low {
				b.low = l.distance
			}
		}
	}
	if b.low == math.Inf(1) {
		b.noTeamProof = result
	}
}

// activate makes active some of the tasks that a team of the given size leaves beyond a radius. It takes the farthest first,
// and skips tasks close to one that it has just taken, which would add little. If the team reaches every task, its
// capacities are what falls short, and all tasks become active.
func (b *bisection) activate(ctx context.Context, reach []float64, radius float64, members int) error {
	var far []int32
	for j, distance := range reach {
		if distance > radius && !b.isActive[j] {
			far = append(far, int32(j))
		}
	}
	if len(far) == 0 {
		return b.activateAll(ctx)
	}
	slices.SortFunc(far, func(x, y int32) int { return cmp.Or(cmp.Compare(reach[y], reach[x]), cmp.Compare(x, y)) })
	near, room := make([]bool, len(reach)), 5+3*members
	for k := 0; k < len(far) && room > 0 && ctx.Err() == nil; k++ {
		if near[far[k]] {
			continue
		}
		links := b.add(far[k])
		if room--; len(links) > 0 {
			for _, l := range b.tasksOf(slices.MinFunc(links, byDistance).to, 0.3*radius) {
				near[l.to] = near[l.to] || l.distance < 0.3*radius
			}
		}
	}
	return nil
}

// add makes task j active if it is not yet, and returns the pairs of the task that became active last.
func (b *bisection) add(j int32) []link {
	if !b.isActive[j] {
		b.isActive[j], b.active, b.links = true, append(b.active, j), append(b.links, b.performersOf(j, min(math.Nextafter(b.high, math.Inf(1)), b.cutoff)))
	}
	return b.links[len(b.links)-1]
}

// splitLargeTasks returns an instance that the same teams can do, and in which no task has more units than a search under
// --max-team or --budget takes. A demand of 2.5e9 becomes tasks of 1e9, 1e9 and 5e8 with the same performers. The new tasks
// have other names and no distances, so a result is good only for its team. If nothing needs splitting, it returns in.
func splitLargeTasks(in *problem.Instance) *problem.Instance {
	if !in.Weighs() || !slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return t.Units() > model.MostNeed }) {
		return in
	}
	split := &problem.Instance{Performers: slices.Clone(in.Performers)}
	split.MaxTeam, split.Budget, split.Keep = in.MaxTeam, in.Budget, in.Keep
	splitInto := make([][]int, len(in.Tasks))
	for j, t := range in.Tasks {
		for left := max(t.Demand, 1); left > 0; left -= model.MostNeed {
			splitInto[j] = append(splitInto[j], len(split.Tasks))
			// No team has the members for MostNeed copies, so more than that make no difference.
			split.Tasks = append(split.Tasks, problem.Task{Name: strconv.Itoa(len(split.Tasks)), Demand: min(left, model.MostNeed), Copies: min(t.Copies, model.MostNeed)})
		}
	}
	for i := range split.Performers {
		p := &split.Performers[i]
		p.Tasks, p.Distances, p.Scores = nil, nil, nil
		for _, j := range in.Performers[i].Tasks {
			p.Tasks = append(p.Tasks, splitInto[j]...)
		}
	}
	return split
}
