package paper

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

func (r *run) minElement() { r.tryStart(MinElement) }

// tryStart takes an initial point of (12)-(15) as the answer, if it is a team.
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

// minElementPoint is the modified method of the minimum element. It serves (12) first, by taking only
// ones while any are left, and then (1), by filling each row that it opens.
func (a *matrix) minElementPoint(rng *rand.Rand) point {
	x, room := a.emptyPoint(), slices.Clone(a.Capacity)
	// Steps 2 and 3: a row without a one in the open columns J never gets one again, so one shuffle
	// makes every random choice among the others.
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
	// Step 7. The paper takes each row once and can run out of them; here a row stays while it has room.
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
