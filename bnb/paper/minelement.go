package paper

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

func (r *run) minElement() { r.tryStart(MinElement) }

// tryStart runs a method that builds an initial point for (12)-(15), and takes that point as the answer if it is feasible.
// If it is not, the result gets a hint and no team.
func (r *run) tryStart(method Method) {
	if r.surplus() < 0 {
		r.violated = upTo(r.N())
		return
	}
	x := r.initialPoint(method, r.options.Seed)
	if cells := r.forbidden(x); cells > 0 {
		r.hint = fmt.Sprintf("The %s point gives %d of the %d tasks to performers who cannot do them, so it is not a team. "+
			"--method potentials --initial %[1]s mends it.", method, cells, r.N())
	} else {
		r.offer(x)
	}
}

// initialPoint returns a solution of (13)-(15). The surplus must not be negative.
func (a *matrix) initialPoint(method Method, seed uint64) point {
	if method == NorthWest {
		return a.northWestPoint()
	}
	return a.minElementPoint(rand.New(rand.NewPCG(seed, 0)))
}

// minElementPoint is Mukhin and Chernyshova's modified method of the minimum element. Rows are performers, and a cell is allowed
// if its performer can do its task. The method uses only allowed cells while any are left. To use few rows, it fills each as far as it can
// before it opens another.
func (a *matrix) minElementPoint(rng *rand.Rand) point {
	x, room := a.emptyPoint(), slices.Clone(a.Capacity)
	// Steps 2 and 3 pick a random row that can take an unplaced column. A row that can take none now never can later, so
	// going through the rows in one random order is equivalent.
	rows := upTo(a.M())
	rng.Shuffle(len(rows), func(k, l int) { rows[k], rows[l] = rows[l], rows[k] })
	for _, i := range rows {
		open := slices.DeleteFunc(slices.Clone(a.Tasks.Of(i)), func(j int32) bool { return x[j] != none }) // step 4
		rng.Shuffle(len(open), func(k, l int) { open[k], open[l] = open[l], open[k] })
		for _, j := range open[:min(room[i], int64(len(open)))] { // step 5
			x[j] = i
			room[i]--
		}
	}
	// Step 7 gives the remaining columns to random rows, on forbidden cells. The paper uses each row once, and so can run
	// out of rows. Here a row stays available while it has room.
	rows = slices.DeleteFunc(rows, func(i int32) bool { return room[i] == 0 })
	for j := range x {
		if x[j] == none {
			k := rng.IntN(len(rows))
			x[j] = rows[k]
			if room[x[j]]--; room[x[j]] == 0 {
				rows[k], rows = rows[len(rows)-1], rows[:len(rows)-1]
			}
		}
	}
	return x
}
