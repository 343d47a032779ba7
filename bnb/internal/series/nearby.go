package series

import (
	"math"
	"slices"

	"github.com/muster/muster/internal/spatial"
	"github.com/muster/muster/problem"
)

// nearby finds the places within a distance of another, without measuring the distance to each.
type nearby struct {
	places []problem.Place
	index  spatial.Index
}

func newNearby(places []problem.Place) *nearby { return &nearby{places, spatial.NewIndex(places)} }

// within returns the places at most radius from the centre, in order of their index, each with its exact distance.
func (n *nearby) within(centre problem.Place, radius float64) (links []link) {
	margin := radius * 1e-6 // the index rounds in its own way, so it is asked for a little more
	if centre.Geographic {
		margin += 1e-3
	}
	for _, k := range n.index.Within(centre, radius+margin) {
		if distance := centre.Distance(n.places[k]); distance <= radius {
			links = append(links, link{int32(k), distance})
		}
	}
	return links
}

// ranked returns the distance from the centre to the place of the given rank, where 1 is the nearest, or infinity if there
// are too few places. It looks within the radius guess first, and doubles the radius until it holds enough places.
func (n *nearby) ranked(centre problem.Place, rank int, guess float64) float64 {
	if rank > len(n.places) {
		return math.Inf(1)
	}
	for radius := guess; ; radius *= 2 {
		if links := n.within(centre, radius); len(links) >= rank {
			slices.SortFunc(links, byDistance)
			return links[rank-1].distance
		}
		if radius == 0 {
			radius = max(centre.Distance(n.places[0])/1024, math.SmallestNonzeroFloat64)
		}
	}
}
