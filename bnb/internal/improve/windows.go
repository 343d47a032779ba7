package improve

import (
	"slices"

	"github.com/muster/muster/bnb/internal/interchange"
	"github.com/muster/muster/bnb/internal/model"
)

// windows improves the best team by an interchange search in one random window after another. It publishes each gain at once, as
// a move. A window without a gain changes the team only where other windows are unlikely to overlap it. Windows therefore need
// no leases: they get in each other's way only when two of them gain at the same place and time.
type windows struct {
	*State
	cutter *windowCutter
	begun  int // windows so far

	window       *window
	search       *interchange.Capacitated // nil between windows
	members      []int32                  // the window's team as the part's best has it, in the part's numbers
	stepsLeft    int64                    // until the window gives up on a gain
	stepsToShift int64                    // that it may then take to find another team of the same cost; 0 if it is not to
	fruitless    int64                    // steps in all windows so far, halved at each gain
}

// A window's size is drawn from this range. The largest leaves a search with unequal costs room for more members than it began with.
const leastMembers, mostMembers = 40, 100

func (w *windows) Ready(now Situation) bool { return now.Long && !w.Part.Coupled() && w.Part.N() > 0 }

func (w *windows) Run() (work int64) {
	best := w.Part.Best()
	if w.search == nil || w.stepsLeft <= -w.stepsToShift || slices.ContainsFunc(w.members, func(i int32) bool { return !best.Has(i) }) {
		return w.begin()
	}
	before, found := w.search.Work(), false
	for ; w.search.Work() < before+2*slice && w.stepsLeft > -w.stepsToShift; w.stepsLeft-- {
		if w.fruitless++; w.search.Step() {
			found, w.stepsLeft = true, w.patience()
		} else if w.stepsLeft <= 0 && w.stepsLeft%4 == 0 && w.shift() {
			w.stepsToShift = 0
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

// shift replaces the window's members by others of the same cost, if the search's team is one member short of valid. The next
// windows there then start from another team, and the spare capacity lies elsewhere.
func (w *windows) shift() (shifted bool) {
	team := w.search.Completed()
	if team != nil {
		w.Part.Shift(replacing(w.members, model.Pick(w.window.origin, team)))
	}
	return team != nil
}

// mayShift decides at random whether a new window may end in a shift. A shift ends every window that it overlaps, so shifts are
// the rarer the more of the team is in other windows. They are of no use while gains are frequent.
func (w *windows) mayShift() bool {
	const leastFruitless, crowding = 1000, 0.15
	return w.fruitless > leastFruitless && w.Rng.Float64()*float64(w.Part.InWindows.Load()) < crowding*float64(w.Part.Best().Size())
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
	const stepsToShift = 200
	if w.Release(); w.mayShift() {
		w.stepsToShift = stepsToShift
	}
	w.window = w.cutter.cut(w.Part.Best(), leastMembers+w.Rng.IntN(mostMembers-leastMembers+1), w.Rng)
	w.members, w.stepsLeft = w.window.origin[:w.window.members], w.patience()
	w.search = interchange.NewCapacitated(w.window.Model, model.UpTo(w.window.members), w.reluctance(), w.Rng)
	w.Part.InWindows.Add(int64(w.window.members))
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

func (w *windows) Release() {
	if w.window != nil {
		w.Part.InWindows.Add(-int64(w.window.members))
	}
	w.window, w.search, w.members, w.stepsToShift = nil, nil, nil, 0
}
