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

// link is a pair of a performer and a task, seen from one side: to is the index of the other side.
type link struct {
	to       int32
	distance float64
}

func byDistance(a, b link) int { return cmp.Compare(a.distance, b.distance) }

// distances looks up pairs of a performer and a task by their distance. It reads the pairs that the instance lists or, if
// the instance has AllPairs, computes them from the places.
type distances struct {
	in     *problem.Instance
	byTask [][]link // by task: its performers who can work; nil with AllPairs

	tasks, performers func() *nearby // spatial indexes, only with AllPairs; each is built on first use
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

// isLarge reports whether performers times tasks is so large that pairs should be listed only where they are needed.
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

// performersOf returns the performers who can work and can do task j from a distance strictly below limit.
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

// reaches returns each task's reach: its distance to the nearest member of the team who can do it, or to the k-th nearest if
// the task needs k copies. The reach is infinite if there are too few such members. Capacities above 0 are ignored.
func (d distances) reaches(team []int32) []float64 {
	const fewMembers = 16 // up to this many, measuring every distance is quicker than building an index
	team = slices.DeleteFunc(slices.Clone(team), func(i int32) bool { return !canWork(d.in.Performers[i]) })
	reach, several := slices.Repeat([]float64{math.Inf(1)}, len(d.in.Tasks)), map[int][]float64{}
	if d.in.AllPairs && len(team) > fewMembers {
		members, guess := d.nearbyOf(team), 0.0
		for j, t := range d.in.Tasks {
			if reach[j] = members.ranked(*t.Place, max(t.Copies, 1), guess); reach[j] < math.Inf(1) {
				guess = 0.8*guess + 0.3*reach[j] // settles at 1.5 times the mean of the recent reaches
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

// bottleneck returns the least radius in [low, high) at which a team can do all the work within its capacities, or high if
// there is none. It bisects over the distances of the team's pairs, with a maximum flow for each. If ctx ends first, it
// returns high or a radius that is sufficient but perhaps not the least.
func (d distances) bottleneck(ctx context.Context, team []int32, low, high float64) float64 {
	if !d.hasCapacity(team) || low >= high {
		return high
	}
	// On a large map, list the pairs only a little beyond low, and widen the radius until the team can do the work.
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

// On a large map, a radius that proves too small is multiplied by growth, until it takes in more than mostLinks pairs, which
// is about as many as fit in memory.
const growth, mostLinks = 1.4, 100_000_000

// canDoAll reports whether a team can do all the work within a radius, by a maximum flow. links[k] lists the tasks of
// team[k]. To keep the network small, tasks that the same members reach are merged. They are recognised by a hash of those
// members. A collision cannot lead to an invalid assignment, because the final assignment is made without the hash.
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

// within returns a copy of the instance that has only the pairs up to a radius, and no longer asks for the least radius.
// Performers that are not wanted get no pairs. If the instance has AllPairs, pairsOf must return a performer's pairs within
// the radius.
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
