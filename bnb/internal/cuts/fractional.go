package cuts

import (
	"iter"

	"github.com/muster/muster/bnb/internal/model"
)

// fractionalFlow is the maximum flow of a fractional team y. Task j supplies Need[j] units, its arc to performer i carries at
// most Share[j] * y[i], and performer i takes at most scale * Capacity[i] * y[i] in all. It uses Dinic's method, starting from
// the flow of the previous point.
type fractionalFlow struct {
	*model.Model
	work int64

	y       []float64
	units   []float64 // by pair
	missing []float64 // by task
	spare   []float64 // by performer
	scale   float64
	support []int32

	arcs     []arc // task j's arcs to the support: arcCount[j] of them, from Performers().Start[j] on
	arcCount []int32

	taskLevel, performerLevel []int32 // distance from a task that misses units, or unreached
	taskNext, performerNext   []int32 // the first arc or pair that is not yet blocked
	queue                     []int32
}

type arc struct{ performer, pair int32 }

const (
	unreached     = -1
	flowTolerance = 1e-7 // a smaller flow counts as 0
)

func newFractionalFlow(m *model.Model) fractionalFlow {
	return fractionalFlow{
		Model: m, units: make([]float64, m.Pairs()), missing: make([]float64, m.N()), spare: make([]float64, m.M()),
		arcs: make([]arc, m.Pairs()), arcCount: make([]int32, m.N()),
		taskLevel: make([]int32, m.N()), performerLevel: make([]int32, m.M()),
		taskNext: make([]int32, m.N()), performerNext: make([]int32, m.M()),
	}
}

func (f *fractionalFlow) arcsOf(j int32) []arc {
	start := f.Performers().Start[j]
	return f.arcs[start : start+f.arcCount[j]]
}

// load builds the network of a point, and keeps as much of the previous flow as fits it.
func (f *fractionalFlow) load(point *Point, scale float64) {
	f.y, f.scale, f.support = point.Y, scale, append(f.support[:0], point.Support...)
	clear(f.arcCount)
	for j, need := range f.Need {
		f.missing[j] = float64(need)
	}
	starts := f.Performers().Start
	for _, i := range f.support {
		y := f.y[i]
		spare := scale * float64(f.Capacity[i]) * y
		for pair := f.Tasks.Start[i]; pair < f.Tasks.Start[i+1]; pair++ {
			j := f.Tasks.Items[pair]
			f.arcs[starts[j]+f.arcCount[j]] = arc{i, pair}
			f.arcCount[j]++
			if units := f.units[pair]; units > 0 {
				units = least(least(units, float64(f.Share[j])*y), least(spare, f.missing[j]))
				f.units[pair] = units
				f.missing[j] -= units
				spare -= units
			}
		}
		f.spare[i] = spare
		f.work += 6 * int64(len(f.Tasks.Of(i)))
	}
}

// least is like the built-in min, but faster because it does not handle NaN and -0.
func least(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

// maximise raises the scale of the capacities and completes the flow. Afterwards the tasks whose level is not unreached are the
// source side of a minimum cut: the set that the fractional team falls shortest of.
func (f *fractionalFlow) maximise(scale float64) {
	for _, i := range f.support {
		f.spare[i] += (scale - f.scale) * float64(f.Capacity[i]) * f.y[i]
	}
	f.scale = scale
	const mostPhases = 200 // rounding error may stall the flow; stopping is safe, since any set of tasks gives a valid row
	for phase := 0; f.label() && phase < mostPhases; phase++ {
		for j := range f.N() {
			if f.taskLevel[j] == 0 {
				f.missing[j] -= f.sendFromTask(j, f.missing[j])
			}
		}
	}
}

// label sets the levels, and reports whether a performer with room was reached.
func (f *fractionalFlow) label() (room bool) {
	for _, i := range f.support {
		f.performerLevel[i], f.performerNext[i] = unreached, f.Tasks.Start[i]
	}
	clear(f.taskNext)
	queue := f.queue[:0]
	for j := range f.N() {
		if f.taskLevel[j] = unreached; f.missing[j] > flowTolerance {
			f.taskLevel[j], queue = 0, append(queue, j)
		}
	}
	work := 2 * len(f.missing)
	for next := 0; next < len(queue); next++ {
		j := queue[next]
		level, share, arcs := f.taskLevel[j], float64(f.Share[j]), f.arcsOf(j)
		work += 5 + 2*len(arcs)
		for _, a := range arcs {
			i := a.performer
			if f.performerLevel[i] != unreached || share*f.y[i]-f.units[a.pair] <= flowTolerance {
				continue
			}
			f.performerLevel[i], room = level, room || f.spare[i] > flowTolerance
			units := f.units[f.Tasks.Start[i]:f.Tasks.Start[i+1]]
			for k, task := range f.Tasks.Of(i) {
				if f.taskLevel[task] == unreached && units[k] > flowTolerance {
					f.taskLevel[task], queue = level+1, append(queue, task)
				}
			}
			work += 3 * len(units)
		}
	}
	f.queue, f.work = queue, f.work+2*int64(work)
	return room
}

// sendFromTask sends up to the given units down the levels, and returns how many arrived.
func (f *fractionalFlow) sendFromTask(j int32, units float64) (sent float64) {
	level, share, arcs := f.taskLevel[j], float64(f.Share[j]), f.arcsOf(j)
	for k := f.taskNext[j]; int(k) < len(arcs); k++ {
		i, pair := arcs[k].performer, arcs[k].pair
		if f.performerLevel[i] != level {
			continue
		}
		if room := share*f.y[i] - f.units[pair]; room > flowTolerance {
			arrived := f.sendFromPerformer(i, least(units-sent, room))
			f.units[pair] += arrived
			if sent += arrived; units-sent <= flowTolerance {
				f.taskNext[j] = k
				return sent
			}
		}
	}
	f.taskNext[j] = int32(len(arcs))
	return sent
}

func (f *fractionalFlow) sendFromPerformer(i int32, units float64) (sent float64) {
	sent = least(units, f.spare[i])
	f.spare[i] -= sent
	level, pair, end := f.performerLevel[i]+1, f.performerNext[i], f.Tasks.Start[i+1]
	for ; units-sent > flowTolerance && pair < end; pair++ {
		if j := f.Tasks.Items[pair]; f.taskLevel[j] == level && f.units[pair] > flowTolerance {
			arrived := f.sendFromTask(j, least(units-sent, f.units[pair]))
			f.units[pair] -= arrived
			if sent += arrived; units-sent <= flowTolerance {
				break
			}
		}
	}
	f.performerNext[i] = pair
	f.work += 10
	return sent
}

// shortComponents yields, after maximise, the tasks on the source side of the minimum cut, in the groups that the performers on
// that side connect. It overwrites the levels.
func (f *fractionalFlow) shortComponents() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for first := range f.N() {
			if f.taskLevel[first] == unreached {
				continue
			}
			f.taskLevel[first], f.queue = unreached, append(f.queue[:0], first)
			for next := 0; next < len(f.queue); next++ {
				for _, a := range f.arcsOf(f.queue[next]) {
					if f.performerLevel[a.performer] == unreached {
						continue
					}
					f.performerLevel[a.performer] = unreached
					for _, j := range f.Tasks.Of(a.performer) {
						if f.taskLevel[j] != unreached {
							f.taskLevel[j], f.queue = unreached, append(f.queue, j)
						}
					}
				}
			}
			if !yield(f.queue) {
				return
			}
		}
	}
}
