package improve

import (
	"slices"

	"github.com/muster/muster/bnb/internal/interchange"
	"github.com/muster/muster/bnb/internal/model"
)

// windows improves the best team by an interchange search in one random window after another. It publishes each gain at once, as
// a move, and changes nothing where it has not gained. Windows of different searchers may therefore overlap: they get in each
// other's way only when two of them gain at the same time.
type windows struct {
	*State
	cutter *windowCutter
	begun  int // windows so far

	window    *window
	search    *interchange.Capacitated // nil between windows
	members   []int32                  // the window's team as the part's best has it, in the part's numbers
	stepsLeft int64
	fruitless int64 // steps in all windows so far, halved at each gain
}

// A window's size is drawn from this range. The largest leaves a search with unequal costs room for more members than it began with.
const leastMembers, mostMembers = 40, 100

func (w *windows) Ready(now Situation) bool { return now.Long && !w.Part.Coupled() && w.Part.N() > 0 }

func (w *windows) Run() (work int64) {
	best := w.Part.Best()
	if w.search == nil || w.stepsLeft <= 0 || slices.ContainsFunc(w.members, func(i int32) bool { return !best.Has(i) }) {
		return w.begin()
	}
	before, found := w.search.Work(), false
	for ; w.search.Work() < before+2*slice && w.stepsLeft > 0; w.stepsLeft-- {
		if w.fruitless++; w.search.Step() {
			found, w.stepsLeft = true, w.patience()
		}
	}
	if found {
		team, _ := w.search.Best()
		members := model.Pick(w.window.origin, team)
		if w.Apply(replacing(w.members, members)) {
			w.fruitless /= 2
		}
		w.members = members
	}
	return w.search.Work() - before
}

// patience returns how many steps a window may take without a gain. The rarer gains have become, the more steps it gets.
func (w *windows) patience() int64 {
	const least, most = 400, 20_000
	return min(least+w.fruitless/20, most)
}

func (w *windows) begin() (work int64) {
	if w.cutter == nil {
		w.cutter = newWindowCutter(w.Part)
	}
	w.window = w.cutter.cut(w.Part.Best(), leastMembers+w.Rng.IntN(mostMembers-leastMembers+1), w.Rng)
	w.members, w.stepsLeft = w.window.origin[:w.window.members], w.patience()
	w.search = interchange.NewCapacitated(w.window.Model, model.UpTo(w.window.members), w.reluctance(), w.Rng)
	w.begun++
	weight := max(0.1, 1/float64(w.begun))
	if w.Local *= 1 - weight; w.window.isLocal(w.Part.Model) {
		w.Local += weight
	}
	return w.window.work + w.search.Work()
}

// reluctance steers the search towards performers of high capacity, who leave spare capacity for later gains, and away from
// those who make a loss at the ascent's prices. It counts in tasks.
func (w *windows) reluctance() []float32 {
	const forCapacity = 0.3
	m, prices := w.window, w.Part.Prices()
	tasksEach := float32(m.N()) / float32(max(m.members, 1))
	tasksPerUnit := float32(m.N()) / float32(max(model.Sum(m.Share, model.UpTo(m.N())), 1))
	reluctance := make([]float32, m.M())
	for k, i := range m.origin {
		if reluctance[k] = -forCapacity * tasksPerUnit * float32(w.Part.Capacity[i]); prices != nil {
			reluctance[k] -= tasksEach * min(0, prices.Advice[i])
		}
	}
	return reluctance
}

func (w *windows) Release() { w.window, w.search, w.members = nil, nil, nil }
