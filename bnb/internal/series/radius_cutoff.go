package series

// This file finds a first team for the least radius on a large map whose capacities bind. Every task must then be active,
// and 100,000 tasks with 4,000 performers have too many pairs to list. So only the pairs nearer than a cutoff distance are
// listed, and the cutoff grows until a team is found within it.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

const lackOfCapacity = "At any radius, the capacities of a team within the limits add up to less than the work."

// available returns the performers who can work.
func (b *bisection) available() []int32 {
	return slices.DeleteFunc(model.UpTo(int32(len(b.in.Performers))), func(i int32) bool { return !canWork(b.in.Performers[i]) })
}

// checkTotalCapacity sets noTeamProof on a large map if the greatest capacities, as many as the limits allow, add up to less
// than the work. Probes could not show that, because the cutoff would outgrow the memory first.
func (b *bisection) checkTotalCapacity() {
	if !b.binds || !b.isLargeMap() {
		return
	}
	capacity := func(i int32) int { return *cmp.Or(b.in.Performers[i].Capacity, new(math.MaxInt)) }
	team := b.available()
	slices.SortFunc(team, func(x, y int32) int { return cmp.Compare(capacity(y), capacity(x)) })
	team = team[:min(len(team), *cmp.Or(b.limits.MaxTeam, new(len(team))))]
	if b.limits.Budget != nil && len(team) > 0 {
		cheapest := b.in.Performers[slices.MinFunc(b.available(), func(x, y int32) int {
			return cmp.Compare(b.in.Performers[x].Price(), b.in.Performers[y].Price())
		})].Price()
		if most := *b.limits.Budget / cheapest * (1 + 1e-9); most < float64(len(team)) {
			team = team[:int(most)]
		}
	}
	if !b.hasCapacity(team) {
		b.noTeamProof = &problem.Result{Status: problem.Infeasible, StopReason: problem.StopProved, Team: []problem.Member{}, Hint: lackOfCapacity}
	}
}

// activateAll makes every task active. On a large map it first sets the cutoff a little beyond the radius that all available
// performers together need to reach every task. That radius is also a lower bound.
func (b *bisection) activateAll(ctx context.Context) error {
	if b.isLargeMap() && b.cutoff == math.Inf(1) && ctx.Err() == nil {
		if b.low = max(b.low, slices.Max(b.reaches(b.available()))); b.low > 0 && b.low*growth < b.high {
			b.cutoff = b.low * growth
		}
	}
	return b.relistPairs(ctx)
}

// relistPairs makes every task active, and lists its pairs afresh up to the cutoff. It fails if there are too many.
func (b *bisection) relistPairs(ctx context.Context) error {
	clear(b.isActive)
	b.active, b.links = b.active[:0], b.links[:0]
	for j, pairs := int32(0), 0; j < int32(len(b.isActive)) && ctx.Err() == nil; j++ {
		if pairs += len(b.add(j)); pairs > mostLinks && b.in.AllPairs {
			return fmt.Errorf("with these capacities, the least radius needs more than %d million pairs of a site and a place; "+
				"merge places that are close together, or allow a larger team", mostLinks/1_000_000)
		}
	}
	return nil
}

// probeCutoff searches briefly for a team within the cutoff. If it finds none, it raises the cutoff, or removes the cutoff
// if every pair is listed already.
func (b *bisection) probeCutoff(ctx context.Context) error {
	if _, err := b.probe(ctx, math.Nextafter(b.cutoff, 0), false); err != nil || b.high < b.cutoff {
		return err
	}
	listed := 0
	for _, links := range b.links {
		listed += len(links)
	}
	if b.cutoff *= growth; listed == len(b.links)*len(b.available()) {
		b.cutoff = math.Inf(1)
	}
	return b.relistPairs(ctx)
}
