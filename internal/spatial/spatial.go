// Package spatial finds the places within a distance of another, on a plane or on the earth.
package spatial

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/muster/muster/problem"
)

// earthRadius is the earth's mean radius, in metres.
const earthRadius = 6_371_008.8

// Index is a k-d tree of places. Geographic places are stored as points in three dimensions, on a sphere. The chord between
// two such points grows with their great-circle distance, so a search by chord needs no special case for the poles or the
// date line.
type Index struct{ tree *kdtree.Tree }

// NewIndex returns an index of places, which must be all geographic or all on a plane.
func NewIndex(places []problem.Place) Index {
	all := make(points, len(places))
	for k, p := range places {
		all[k] = &point{at: position(p), number: k, dimensions: 2}
		if p.Geographic {
			all[k].dimensions = 3
		}
	}
	return Index{kdtree.New(all, false)}
}

// Within returns the places within a radius of p, as rising indices into the slice given to NewIndex. For geographic places
// the radius is a great-circle distance in metres.
func (x Index) Within(p problem.Place, radius float64) (numbers []int) {
	if p.Geographic {
		radius = 2 * earthRadius * math.Sin(min(radius/earthRadius, math.Pi)/2)
	}
	centre, reach := position(p), radius*(1+1e-9) // a margin, so that rounding loses no place at exactly the radius
	var visit func(*kdtree.Node)
	visit = func(n *kdtree.Node) {
		if n == nil {
			return
		}
		here := n.Point.(*point)
		if squaredDistance(here.at, centre) <= reach*reach {
			numbers = append(numbers, here.number)
		}
		if centre[n.Plane]-reach <= here.at[n.Plane] {
			visit(n.Left)
		}
		if centre[n.Plane]+reach >= here.at[n.Plane] {
			visit(n.Right)
		}
	}
	visit(x.tree.Root)
	slices.Sort(numbers)
	return numbers
}

// position returns a place's coordinates in the tree: (x, y, 0) on a plane, or a point on the earth's sphere in metres.
func position(p problem.Place) [3]float64 {
	if !p.Geographic {
		return [3]float64{p.X, p.Y}
	}
	sinLat, cosLat := math.Sincos(p.Y * math.Pi / 180)
	sinLon, cosLon := math.Sincos(p.X * math.Pi / 180)
	return [3]float64{earthRadius * cosLat * cosLon, earthRadius * cosLat * sinLon, earthRadius * sinLat}
}

func squaredDistance(a, b [3]float64) float64 {
	return (a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]) + (a[2]-b[2])*(a[2]-b[2])
}

// point implements kdtree.Comparable. number is the place's index in the slice given to NewIndex.
type point struct {
	at         [3]float64
	number     int
	dimensions int
}

func (p *point) Dims() int                                         { return p.dimensions }
func (p *point) Compare(q kdtree.Comparable, d kdtree.Dim) float64 { return p.at[d] - q.(*point).at[d] }
func (p *point) Distance(q kdtree.Comparable) float64              { return squaredDistance(p.at, q.(*point).at) }

// points implements kdtree.Interface.
type points []*point

func (p points) Len() int                              { return len(p) }
func (p points) Index(k int) kdtree.Comparable         { return p[k] }
func (p points) Slice(start, end int) kdtree.Interface { return p[start:end] }

// Pivot sorts the points along dimension d and returns the middle index. Unlike a partition around a value, that keeps the
// tree balanced however many places coincide.
func (p points) Pivot(d kdtree.Dim) int {
	slices.SortFunc(p, func(a, b *point) int { return cmp.Compare(a.at[d], b.at[d]) })
	return len(p) / 2
}
