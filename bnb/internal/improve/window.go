package improve

import (
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// window is some neighbouring members of the best team, as a small model of their own. Its tasks are the units that the rest of
// the team cannot do without them, so the window has the use of all the spare capacity that a flow can bring to it. Any team for
// the window can replace its members.
type window struct {
	*model.Model
	origin  []int32 // by performer: its number in the part. The members come first
	members int32
	work    int64 // of cutting the window out
}

// windowCutter cuts windows out of one part, in time proportional to the window's size.
type windowCutter struct {
	part   *part.Shared
	number []int32 // by performer of the part: its number in the window, counted from 1; all 0 between calls
	met    []bool  // by task of the part; all false between calls
}

func newWindowCutter(p *part.Shared) *windowCutter {
	return &windowCutter{p, make([]int32, p.M()), make([]bool, p.N())}
}

// cut returns a window of up to size members of a valid team.
func (c *windowCutter) cut(team tree.Team, size int, rng *rand.Rand) *window {
	p, w := c.part, &window{Model: &model.Model{}}
	w.origin = c.neighbouringMembers(team, size, rng)
	w.members = int32(len(w.origin))

	var tasks []int32
	w.work = p.Evaluator.(*evaluate.AllWork).WithAssignment(team.After(tree.Move{Leaving: w.origin}, 0), func(rest *flow.Network) {
		tasks = slices.Sorted(slices.Values(rest.Short()))
		for _, j := range tasks {
			w.Need, w.Share = append(w.Need, rest.MissingOf(j)), append(w.Share, min(rest.MissingOf(j), p.Share[j]))
		}
	})

	for k, i := range w.origin {
		c.number[i] = int32(k) + 1
	}
	able := model.NewLists(len(tasks), 0)
	for _, j := range tasks {
		for _, i := range p.Performers().Of(j) {
			if c.number[i] == 0 && !team.Has(i) && !p.Required[i] {
				w.origin = append(w.origin, i)
				c.number[i] = int32(len(w.origin))
			}
			if c.number[i] > 0 {
				able.Items = append(able.Items, c.number[i]-1)
			}
		}
		able.Close()
	}
	for _, i := range w.origin {
		c.number[i] = 0
	}
	w.Tasks, w.Required = able.Transpose(int32(len(w.origin))), make([]bool, len(w.origin))
	w.Cost, w.Capacity = model.Pick(p.Cost, w.origin), model.Pick(p.Capacity, w.origin)
	w.work += 15 * int64(w.Index().Pairs())
	return w
}

// neighbouringMembers picks paid members by a randomised breadth-first search.
func (c *windowCutter) neighbouringMembers(team tree.Team, size int, rng *rand.Rand) (picked []int32) {
	p := c.part
	var queue, queued, met []int32
	meet := func(j int32) {
		if c.met[j] {
			return
		}
		c.met[j], met = true, append(met, j)
		for _, i := range p.Performers().Of(j) {
			if (team.Has(i) || p.Required[i]) && c.number[i] == 0 {
				c.number[i], queue, queued = 1, append(queue, i), append(queued, i)
			}
		}
	}
	for meet(c.centre(team, rng)); len(queue) > 0 && len(picked) < size && len(queued) < 100*size; {
		k := rng.IntN(1 + len(queue)/2) // from the front half, so that the window's edge is uneven
		i := queue[k]
		queue[k] = queue[0]
		if queue = queue[1:]; !p.Required[i] {
			picked = append(picked, i)
		}
		for _, j := range p.Tasks.Of(i) {
			meet(j)
			others := p.Performers().Of(j) // two members who share no task may still be replaced by one outsider
			tasks := p.Tasks.Of(others[rng.IntN(len(others))])
			meet(tasks[rng.IntN(len(tasks))])
		}
	}
	for _, i := range queued {
		c.number[i] = 0
	}
	for _, j := range met {
		c.met[j] = false
	}
	return picked
}

// centre returns a task of a random member. A random task would put most windows where tasks are dense, and there the members are
// full and little can be gained.
func (c *windowCutter) centre(team tree.Team, rng *rand.Rand) int32 {
	const mostTries = 1000
	for range mostTries {
		if i := rng.Int32N(c.part.M()); team.Has(i) && len(c.part.Tasks.Of(i)) > 0 {
			return c.part.Tasks.Of(i)[0]
		}
	}
	return rng.Int32N(c.part.N())
}

// isLocal reports whether the window's performers have a good part of their tasks within it, as on a map. In a random matrix
// each has only one or two, and a window has little to choose from.
func (w *window) isLocal(whole *model.Model) bool {
	pairs := 0
	for _, i := range w.origin {
		pairs += len(whole.Tasks.Of(i))
	}
	return 3*w.Pairs() > pairs
}
