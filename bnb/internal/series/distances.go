package series

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// link is one end of a pair, with its distance.
type link struct {
	to       int32
	distance float64
}

// distances answers questions about the pairs of an instance, whether it lists them or not.
type distances struct {
	in     *problem.Instance
	byTask [][]link // nil with AllPairs
}

func newDistances(in *problem.Instance) distances {
	d := distances{in: in}
	if in.AllPairs {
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

// performersOf returns those who can do task j from nearer than the limit.
func (d distances) performersOf(j int32, limit float64) (links []link) {
	if !d.in.AllPairs {
		return slices.DeleteFunc(slices.Clone(d.byTask[j]), func(l link) bool { return l.distance >= limit })
	}
	place := *d.in.Tasks[j].Place
	for i := range d.in.Performers {
		if p := &d.in.Performers[i]; canWork(*p) {
			if distance := p.Place.Distance(place); distance < limit {
				links = append(links, link{int32(i), distance})
			}
		}
	}
	return links
}

// reaches returns, for each task, the least radius within which a team has as many members as the task needs copies.
func (d distances) reaches(team []int32) []float64 {
	reach, several := slices.Repeat([]float64{math.Inf(1)}, len(d.in.Tasks)), map[int][]float64{}
	hasCopies := slices.ContainsFunc(d.in.Tasks, func(t problem.Task) bool { return t.Copies > 1 })
	for _, i := range team {
		if !canWork(d.in.Performers[i]) {
			continue
		}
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

// bottleneck returns the least radius, from low and below high, at which a team's capacities let it do all the work. If there
// is none it returns high.
func (d distances) bottleneck(team []int32, low, high float64) float64 {
	links, radii := make([][]link, len(team)), []float64{low}
	for member, i := range team {
		tasks, distances := d.in.Reach(int(i))
		for k, j := range tasks {
			if distances[k] < high {
				links[member] = append(links[member], link{int32(j), distances[k]})
			}
			if distances[k] < high && distances[k] > low {
				radii = append(radii, distances[k])
			}
		}
	}
	works := func(radius float64) bool { return d.works(team, links, radius) }
	if low >= high || !works(high) {
		return high
	}
	slices.Sort(radii)
	return radii[sort.Search(len(radii)-1, func(k int) bool { return works(radii[k]) })]
}

// works reports whether a team, with each member's links, can do all the work within a radius. Tasks with the same members
// are one in the flow. They are told by a hash, which is safe since the final plan is made without it.
func (d distances) works(team []int32, links [][]link, radius float64) bool {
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

// within returns the instance with only the pairs up to a radius, and only those of the performers that are wanted.
func (d distances) within(radius float64, wanted func(i int32) bool) *problem.Instance {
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
		tasks, distances := d.in.Reach(i)
		for k, distance := range distances {
			if distance > radius {
				continue
			}
			if p.Tasks, p.Distances = append(p.Tasks, tasks[k]), append(p.Distances, distance); scores != nil {
				p.Scores = append(p.Scores, scores[k])
			}
		}
	}
	return &in
}
