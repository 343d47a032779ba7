package series

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// link is one end of a pair, with its distance.
type link struct {
	to       int32
	distance float64
}

func byDistance(a, b link) int { return cmp.Compare(a.distance, b.distance) }

// distances answers questions about the pairs of an instance, whether it lists them or not.
type distances struct {
	in     *problem.Instance
	byTask [][]link // nil with AllPairs

	tasks, performers func() *nearby // with AllPairs; each is built when it is first needed
}

func newDistances(in *problem.Instance) distances {
	d := distances{in: in}
	if in.AllPairs {
		d.tasks = sync.OnceValue(func() *nearby {
			places := make([]problem.Place, len(in.Tasks))
			for j, t := range in.Tasks {
				places[j] = *t.Place
			}
			return newNearby(places)
		})
		d.performers = sync.OnceValue(func() *nearby { return d.nearbyOf(model.UpTo(int32(len(in.Performers)))) })
		return d
	}
	counts := make([]int, len(in.Tasks))
	for _, p := range in.Performers {
		for _, j := range p.Tasks {
			counts[j]++
		}
	}
	for _, count := range counts {
		d.byTask = append(d.byTask, make([]link, 0, count))
	}
	for i, p := range in.Performers {
		for k := 0; k < len(p.Tasks) && canWork(p); k++ {
			d.byTask[p.Tasks[k]] = append(d.byTask[p.Tasks[k]], link{int32(i), p.Distances[k]})
		}
	}
	return d
}

func canWork(p problem.Performer) bool { return !p.Excluded && (p.Capacity == nil || *p.Capacity > 0) }

// isLarge reports whether the performers times the tasks are too many pairs to list without need.
func (d distances) isLarge() bool {
	const mostPairs = 2_000_000
	return len(d.in.Performers)*len(d.in.Tasks) > mostPairs
}

// isLargeMap reports whether the instance is large, and gives places instead of pairs.
func (d distances) isLargeMap() bool { return d.in.AllPairs && d.isLarge() }

func (d distances) nearbyOf(team []int32) *nearby {
	places := make([]problem.Place, len(team))
	for k, i := range team {
		places[k] = *d.in.Performers[i].Place
	}
	return newNearby(places)
}

// performersOf returns those who can do task j from nearer than the limit.
func (d distances) performersOf(j int32, limit float64) []link {
	useless := func(l link) bool { return l.distance >= limit || !canWork(d.in.Performers[l.to]) }
	if !d.in.AllPairs {
		return slices.DeleteFunc(slices.Clone(d.byTask[j]), useless)
	}
	return slices.DeleteFunc(d.performers().within(*d.in.Tasks[j].Place, limit), useless)
}

// tasksOf returns the tasks that performer i can do within a radius.
func (d distances) tasksOf(i int32, radius float64) (links []link) {
	p := &d.in.Performers[i]
	if d.in.AllPairs {
		return d.tasks().within(*p.Place, radius)
	}
	for k, j := range p.Tasks {
		if p.Distances[k] <= radius {
			links = append(links, link{int32(j), p.Distances[k]})
		}
	}
	return links
}

// reaches returns, for each task, the least radius within which a team has as many members as the task needs copies.
func (d distances) reaches(team []int32) []float64 {
	const fewMembers = 16 // for whom measuring every distance is quicker than an index
	team = slices.DeleteFunc(slices.Clone(team), func(i int32) bool { return !canWork(d.in.Performers[i]) })
	reach, several := slices.Repeat([]float64{math.Inf(1)}, len(d.in.Tasks)), map[int][]float64{}
	if d.in.AllPairs && len(team) > fewMembers {
		members, guess := d.nearbyOf(team), 0.0
		for j, t := range d.in.Tasks {
			if reach[j] = members.ranked(*t.Place, max(t.Copies, 1), guess); reach[j] < math.Inf(1) {
				guess = 0.8*guess + 0.3*reach[j] // one and a half times the recent mean
			}
		}
		return reach
	}
	hasCopies := slices.ContainsFunc(d.in.Tasks, func(t problem.Task) bool { return t.Copies > 1 })
	for _, i := range team {
		tasks, distances := d.in.Reach(int(i))
		for k, j := range tasks {
			if hasCopies && d.in.Tasks[j].Copies > 1 {
				several[j] = append(several[j], distances[k])
			} else if distances[k] < reach[j] {
				reach[j] = distances[k]
			}
		}
	}
	for j, all := range several {
		if slices.Sort(all); len(all) >= d.in.Tasks[j].Copies {
			reach[j] = all[d.in.Tasks[j].Copies-1]
		}
	}
	return reach
}

// hasCapacity reports whether a team's capacities add up to all the work.
func (d distances) hasCapacity(team []int32) bool {
	var units, capacity float64
	for _, t := range d.in.Tasks {
		units += float64(t.Units())
	}
	for _, i := range team {
		capacity += float64(*cmp.Or(d.in.Performers[i].Capacity, new(math.MaxInt)))
	}
	return capacity*(1+1e-9) >= units
}

// bottleneck returns the least radius, from low and below high, at which a team's capacities let it do all the work. If there
// is none it returns high. If ctx ends first, it returns some radius that will do, or high.
func (d distances) bottleneck(ctx context.Context, team []int32, low, high float64) float64 {
	if !d.hasCapacity(team) || low >= high {
		return high
	}
	// On a large map the pairs are listed only as far as need be.
	widest := math.Nextafter(high, 0)
	links, radius := make([][]link, len(team)), widest
	if d.isLargeMap() && low > 0 {
		radius = min(low*growth, widest)
	}
	for ; ; low, radius = radius, min(radius*growth, widest) {
		pairs := 0
		for member, i := range team {
			links[member] = d.tasksOf(i, radius)
			if pairs += len(links[member]); ctx.Err() != nil || pairs > mostLinks && d.in.AllPairs {
				return high
			}
		}
		if d.canDoAll(team, links, radius) {
			break
		}
		if radius == widest || pairs == len(team)*len(d.in.Tasks) {
			return high
		}
	}
	radii := []float64{low}
	for _, own := range links {
		for _, l := range own {
			if l.distance > low {
				radii = append(radii, l.distance)
			}
		}
	}
	slices.Sort(radii)
	return radii[sort.Search(len(radii)-1, func(k int) bool { return ctx.Err() == nil && d.canDoAll(team, links, radii[k]) })]
}

// On a large map, a radius that proves too small grows by this factor, until it would list more pairs than fit in memory.
const growth, mostLinks = 1.4, 100_000_000

// canDoAll reports whether a team, with each member's links, can do all the work within a radius. Tasks with the same members
// are one in the flow. They are told by a hash, which is safe since the final plan is made without it.
func (d distances) canDoAll(team []int32, links [][]link, radius float64) bool {
	const prime = 0x9e3779b97f4a7c15
	hashes, group, groups := make([]uint64, len(d.in.Tasks)), make([]int32, len(d.in.Tasks)), map[[2]uint64]int32{}
	for member := range team {
		for _, l := range links[member] {
			if l.distance <= radius {
				hashes[l.to] = (hashes[l.to]^hashes[l.to]>>29)*prime + uint64(member+1)
			}
		}
	}
	m := &model.Model{Cost: make([]int64, len(team)), Tasks: model.NewLists(len(team), 0)}
	var firsts []int32
	for j, t := range d.in.Tasks {
		key := [2]uint64{hashes[j], uint64(max(t.Copies, 1))}
		k, seen := groups[key]
		if !seen {
			k, groups[key], firsts, m.Need, m.Share = m.N(), m.N(), append(firsts, int32(j)), append(m.Need, 0), append(m.Share, 0)
		}
		group[j], m.Need[k], m.Share[k] = k, m.Need[k]+int64(t.Units()), m.Share[k]+int64(max(t.Demand, 1))
	}
	for member, i := range team {
		for _, l := range links[member] {
			if l.distance <= radius && firsts[group[l.to]] == l.to {
				m.Tasks.Items = append(m.Tasks.Items, group[l.to])
			}
		}
		m.Capacity = append(m.Capacity, int64(*cmp.Or(d.in.Performers[i].Capacity, new(math.MaxInt))))
		m.Tasks.Close()
	}
	network := flow.New(m.Index())
	network.Become(func(int32) bool { return true })
	return network.Fill()
}

// within returns the instance with only the pairs up to a radius, and only those of the performers that are wanted. For an
// instance that lists no pairs, pairsOf gives each performer's.
func (d distances) within(radius float64, wanted func(i int32) bool, pairsOf func(i int32) []link) *problem.Instance {
	in := *d.in
	in.AllPairs, in.LeastRadius, in.Performers, in.Tasks = false, false, slices.Clone(in.Performers), slices.Clone(in.Tasks)
	for j := range in.Tasks {
		in.Tasks[j].Weight = nil
	}
	for i := range in.Performers {
		p, scores := &in.Performers[i], in.Performers[i].Scores
		if p.Tasks, p.Distances, p.Scores = nil, []float64{}, scores[:0:0]; !wanted(int32(i)) {
			continue
		}
		if d.in.AllPairs {
			for _, l := range pairsOf(int32(i)) {
				p.Tasks, p.Distances = append(p.Tasks, int(l.to)), append(p.Distances, l.distance)
			}
			continue
		}
		for k, distance := range d.in.Performers[i].Distances {
			if distance > radius {
				continue
			}
			if p.Tasks, p.Distances = append(p.Tasks, d.in.Performers[i].Tasks[k]), append(p.Distances, distance); scores != nil {
				p.Scores = append(p.Scores, scores[k])
			}
		}
	}
	return &in
}
