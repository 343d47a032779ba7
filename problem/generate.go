package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// Shape holds the sizes, the ranges and the seed of a random instance, which [Shape.Matrix] or [Shape.Points] generates.
// The same shape always gives the same instance.
type Shape struct {
	Performers, Tasks        int
	MinCapacity, MaxCapacity int // drawn uniformly; both 0 means no limit
	MinCost, MaxCost         int // drawn uniformly; both 0 means a cost of 1
	Seed                     uint64
}

// Matrix returns an instance in which each performer can do each task with probability density.
// A task that nobody drew goes to a random performer. Capacities may still leave no team.
func (s Shape) Matrix(density float64) (*Instance, error) {
	if !(density > 0 && density <= 1) {
		return nil, fmt.Errorf("the density is %v; use a share above 0 and at most 1", density)
	}
	in, rng, err := s.blank(density)
	if err != nil {
		return nil, err
	}
	drawn := make([]bool, s.Tasks)
	// The number of tasks skipped before a performer's next one has a geometric distribution. Drawing that number, and not
	// a coin for each task, takes time linear in the pairs that are drawn.
	gap := func() int { return int(min(rng.ExpFloat64()/-math.Log1p(-density), float64(s.Tasks))) }
	for i := range in.Performers {
		for j := gap(); j < s.Tasks; j += 1 + gap() {
			in.Performers[i].Tasks, drawn[j] = append(in.Performers[i].Tasks, j), true
		}
	}
	for j := range drawn {
		if !drawn[j] {
			p := &in.Performers[rng.IntN(s.Performers)]
			p.Tasks = append(p.Tasks, j)
		}
	}
	return in, nil
}

// Points returns an instance whose tasks are random points in the unit square. Performer i stands at
// point i and reaches all points within radius. A point that nobody reaches leaves no team.
func (s Shape) Points(radius float64) (*Instance, error) {
	if !(radius > 0) || s.Performers > s.Tasks {
		return nil, fmt.Errorf("points need a radius above 0 and no more performers than tasks; "+
			"got radius %v, %d performers and %d tasks", radius, s.Performers, s.Tasks)
	}
	in, rng, err := s.blank(min(1, math.Pi*radius*radius))
	if err != nil {
		return nil, err
	}
	x, y := make([]float64, s.Tasks), make([]float64, s.Tasks)
	cell := func(j int) [2]int { return [2]int{int(x[j] / radius), int(y[j] / radius)} }
	grid := map[[2]int][]int{}
	for j := range s.Tasks {
		x[j], y[j] = rng.Float64(), rng.Float64()
		grid[cell(j)] = append(grid[cell(j)], j)
	}
	for i := range in.Performers {
		p, home := &in.Performers[i], cell(i)
		for k := range 9 {
			for _, j := range grid[[2]int{home[0] + k/3 - 1, home[1] + k%3 - 1}] {
				if math.Hypot(x[i]-x[j], y[i]-y[j]) <= radius {
					p.Tasks = append(p.Tasks, j)
				}
			}
		}
		slices.Sort(p.Tasks)
	}
	return in, nil
}

// blank returns an instance in which no performer has tasks yet, and the generator to draw them with. The density is the
// expected share of all performer-task pairs, and serves only to refuse an instance that would be too large.
func (s Shape) blank(density float64) (*Instance, *rand.Rand, error) {
	const mostNames, mostPairs = 20_000_000, 200_000_000
	switch {
	case min(s.Performers, s.Tasks) < 1 || max(s.Performers, s.Tasks) > mostNames:
		return nil, nil, fmt.Errorf("%d performers and %d tasks: use 1 to %d of each", s.Performers, s.Tasks, mostNames)
	case float64(s.Performers)*float64(s.Tasks)*density > mostPairs:
		return nil, nil, fmt.Errorf("that makes over %d pairs; lower the size, the density or the radius", mostPairs)
	case s.MinCapacity < 0 || s.MinCapacity > s.MaxCapacity || s.MinCost < 0 || s.MinCost > s.MaxCost:
		return nil, nil, fmt.Errorf("capacity %d-%d, cost %d-%d: a range must rise from 0 or more",
			s.MinCapacity, s.MaxCapacity, s.MinCost, s.MaxCost)
	}
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	between := func(low, high int) int { return low + int(rng.Uint64N(uint64(high-low)+1)) }
	in := &Instance{Tasks: make([]Task, s.Tasks), Performers: make([]Performer, s.Performers)}
	for j := range in.Tasks {
		in.Tasks[j].Name = "t" + strconv.Itoa(j+1)
	}
	for i := range in.Performers {
		p := &in.Performers[i]
		p.Name = "p" + strconv.Itoa(i+1)
		if s.MaxCapacity > 0 {
			p.Capacity = new(between(s.MinCapacity, s.MaxCapacity))
		}
		if s.MaxCost > 0 {
			p.Cost = new(float64(between(s.MinCost, s.MaxCost)))
		}
	}
	return in, rng, in.validateCosts()
}
