package cells

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Bisection divides a model's performers into compact cells of about equal worth, by halving one piece after another. It needs no
// coordinates. To halve a piece, it finds two performers who lie far apart, and gives each performer a position by which of the
// two is nearer. It then averages the positions over the tasks, weighted by their prices, which straightens the border and draws
// it to where prices are low.
type Bisection struct {
	*model.Model
	Work int64

	price []int64
	rng   *rand.Rand
	worth []float64 // by performer: an equal share of the worth of each of its tasks

	order   []int32 // of the performers; every piece and every cell is a stretch of it
	pending []piece // the last one comes first in order
	cells   model.Lists

	inPiece, seen, taskSeen []int32 // the stamp of the last pass that has met the performer or the task
	stamp                   int32
	position, taskPosition  []float64
}

// piece is the stretch order[from:to], which is to become so many cells.
type piece struct{ from, to, cells int }

// NewBisection prepares to make the given number of cells.
func NewBisection(m *model.Model, price []int64, cells int, rng *rand.Rand) *Bisection {
	b := &Bisection{
		Model: m, price: price, rng: rng, worth: make([]float64, m.M()), order: model.UpTo(m.M()), pending: []piece{{0, int(m.M()), cells}},
		inPiece: make([]int32, m.M()), seen: make([]int32, m.M()), taskSeen: make([]int32, m.N()),
		position: make([]float64, m.M()), taskPosition: make([]float64, m.N()), Work: 3 * int64(m.Pairs()),
	}
	b.cells = model.Lists{Start: []int32{0}, Items: b.order}
	for j, need := range m.Need {
		performers := m.Performers().Of(int32(j))
		for _, i := range performers {
			b.worth[i] += (float64(price[j]*need) + 1) / float64(len(performers))
		}
	}
	return b
}

// Step halves one piece. It returns the cells once they are complete.
func (b *Bisection) Step() (cells model.Lists, complete bool) {
	p := b.pending[len(b.pending)-1]
	b.pending = b.pending[:len(b.pending)-1]
	if p.cells <= 1 || p.to-p.from < 2 {
		b.cells.Start = append(b.cells.Start, int32(p.to))
		return b.cells, len(b.pending) == 0
	}
	performers := b.order[p.from:p.to]
	b.place(performers, p.cells)
	slices.SortFunc(performers, func(x, y int32) int { return cmp.Compare(b.position[x], b.position[y]) })

	var all, first float64
	for _, i := range performers {
		all += b.worth[i]
	}
	half, middle := p.cells/2, 0
	for middle == 0 || middle < len(performers)-1 && first < all*float64(half)/float64(p.cells) {
		first, middle = first+b.worth[performers[middle]], middle+1
	}
	b.pending = append(b.pending, piece{p.from + middle, p.to, p.cells - half}, piece{p.from, p.from + middle, half})
	b.Work += 40 * int64(len(performers))
	return model.Lists{}, false
}

// place gives each performer of a piece its position.
func (b *Bisection) place(performers []int32, cells int) {
	const passes, mostCellsToSmooth = 6, 64 // the borders of larger pieces are a small part of all borders
	b.stamp++
	piece := b.stamp
	for _, i := range performers {
		b.inPiece[i], b.position[i] = piece, 0
	}
	outwards := b.breadthFirst(performers, piece, performers[b.rng.IntN(len(performers))])
	for _, sign := range []float64{1, -1} {
		outwards = b.breadthFirst(performers, piece, outwards[len(outwards)-1])
		for rank, i := range outwards {
			b.position[i] += sign * float64(rank)
		}
	}
	for pass := 0; pass < passes && cells <= mostCellsToSmooth; pass++ {
		b.smooth(performers, piece)
	}
}

// breadthFirst orders a piece's performers by their distance from one of them. Those who cannot be reached come last.
func (b *Bisection) breadthFirst(performers []int32, piece, from int32) []int32 {
	b.stamp++
	order := make([]int32, 0, len(performers))
	visit := func(i int32) {
		if b.inPiece[i] == piece && b.seen[i] != b.stamp {
			b.seen[i], order = b.stamp, append(order, i)
		}
	}
	visit(from)
	for next, unreached := 0, 0; next < len(performers); next++ {
		for ; next == len(order); unreached++ {
			visit(performers[unreached])
		}
		for _, j := range b.Tasks.Of(order[next]) {
			if b.Work += 2; b.taskSeen[j] != b.stamp {
				b.taskSeen[j] = b.stamp
				for _, i := range b.Performers().Of(j) {
					visit(i)
				}
				b.Work += 2 * int64(len(b.Performers().Of(j)))
			}
		}
	}
	return order
}

// smooth moves each performer to the mean position of its tasks, where a task lies at the mean position of its performers.
func (b *Bisection) smooth(performers []int32, piece int32) {
	b.stamp++
	for _, i := range performers {
		var sum, weights float64
		for _, j := range b.Tasks.Of(i) {
			if b.taskSeen[j] != b.stamp {
				b.taskSeen[j], b.taskPosition[j] = b.stamp, b.meanPosition(b.Performers().Of(j), piece)
			}
			weight := float64(b.price[j] + 1)
			sum, weights = sum+weight*b.taskPosition[j], weights+weight
		}
		b.position[i] = sum / max(weights, 1)
		b.Work += 4 * int64(len(b.Tasks.Of(i)))
	}
}

func (b *Bisection) meanPosition(performers []int32, piece int32) float64 {
	var sum, count float64
	for _, i := range performers {
		if b.inPiece[i] == piece {
			sum, count = sum+b.position[i], count+1
		}
	}
	b.Work += 2 * int64(len(performers))
	return sum / count
}
