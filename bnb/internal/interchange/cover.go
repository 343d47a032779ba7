package interchange

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
)

// Cover is the search for a set cover with equal costs. A step costs the same at any size of team, and needs no locality.
//
// Its team has one member fewer than the best. loss[i] is, for each member, the weight of the tasks that only it covers.
type Cover struct {
	*model.Model
	rng  *rand.Rand
	work int64

	tasks      []coveredTask
	performers []coverPerformer
	members    []int32 // without the required ones
	uncovered  []int32
	now        int64

	best    tree.Team // the last team that was valid, or that Restart was given
	changed []int32   // who has moved since then; each is listed once
	unit    int64     // the cost of a member

	relieved []int32 // the members whose relief is not 0
	cheapest int32   // the member of least loss in the last sample
}

type coveredTask struct {
	count, owners int32 // of the members who can do it: how many, and the XOR of their numbers, which names the member if there is one
	weight        int32
	place         int32 // in uncovered
}

type coverPerformer struct {
	loss, relief int64 // relief is how much of the loss the outsider under consideration would make up
	movedAt      int64
	place        int32 // in members
	in, listed   bool  // listed: in changed
}

const (
	firstWeight = 10 // of a task; a weight then rises by 1 in each step in which its task is uncovered
	sampleSize  = 8  // of the members among whom a leaver anywhere in the team is sought
	mostJoiners = 50 // considered in one step
)

// NewCover returns a search that starts from a valid team.
func NewCover(m *model.Model, team tree.Team, rng *rand.Rand) *Cover {
	c := &Cover{
		Model: m, rng: rng, tasks: make([]coveredTask, m.N()), performers: make([]coverPerformer, m.M()), uncovered: model.UpTo(m.N()),
		best: tree.NewTeam(team.Part, m.M(), nil, 0), unit: m.CostUnit(), now: 100,
	}
	for j := range m.N() {
		c.tasks[j] = coveredTask{weight: firstWeight, place: j}
	}
	for i := range m.M() {
		if c.performers[i].movedAt = -rng.Int64N(1 << 20); m.Required[i] { // so that seeds break ties differently
			c.cover(i)
		}
	}
	c.Restart(team)
	return c
}

// Work grows with the time spent.
func (c *Cover) Work() int64 { return c.work }

// Best returns the cheapest valid team since the last Restart.
func (c *Cover) Best() tree.Team { return c.best }

// Restart goes on from another valid team. The tasks keep their weights.
func (c *Cover) Restart(team tree.Team) {
	move := c.best.MoveTo(team)
	for _, i := range slices.Concat(c.changed, move.Leaving, move.Joining) {
		if c.performers[i].in != team.Has(i) && !c.Required[i] {
			c.flip(i)
		}
	}
	c.takeChanges()
	c.best = team
	c.work += int64(len(team.Bits) / 8)
}

// Run searches for about the given work, and reports whether it found a better team.
func (c *Cover) Run(work int64) (found bool) {
	var toBest []int32 // the flips that lead to the new best team; a copy of the team at each record would cost more than the search
	for end := c.work + work; c.work < end; c.work += 20 {
		c.now++
		if len(c.uncovered) > 0 {
			c.step()
			continue
		}
		if toBest = append(toBest, c.takeChanges()...); len(c.members) == 0 {
			break
		}
		c.flip(c.sampleCheapest(c.now))
	}
	return c.record(toBest)
}

// takeChanges returns the performers who have moved since the last call, each as +i+1 if it is now a member and as -i-1 if not.
func (c *Cover) takeChanges() []int32 {
	changes := make([]int32, len(c.changed))
	for k, i := range c.changed {
		if changes[k], c.performers[i].listed = -i-1, false; c.performers[i].in {
			changes[k] = i + 1
		}
	}
	c.changed = c.changed[:0]
	return changes
}

// record makes the changes, in order, on the best team, and reports whether that has become cheaper.
func (c *Cover) record(changes []int32) bool {
	if len(changes) == 0 {
		return false
	}
	team := c.best.After(tree.Move{}, c.best.Cost)
	for _, change := range changes {
		if i := max(change, -change) - 1; team.Has(i) != (change > 0) {
			team.Bits[i/8] ^= 1 << (i % 8)
			team.Cost += int64(change/(i+1)) * c.unit
		}
	}
	found := team.Cost < c.best.Cost
	c.best = team
	return found
}

// step makes the best interchange in which a performer of a random uncovered task joins. The leaver shares a task with the
// joiner, or is the cheapest to lose among a sample of all members. Ties go to the performers who have not moved for longest.
func (c *Cover) step() {
	tabu := c.now - 1 - c.rng.Int64N(longestTabu)
	joiners := c.Performers().Of(c.uncovered[c.rng.IntN(len(c.uncovered))])
	if len(joiners) > mostJoiners {
		joiners = joiners[c.rng.IntN(len(joiners)-mostJoiners+1):][:mostJoiners]
	}
	if len(c.members) == 0 {
		return
	}
	far := c.sampleCheapest(tabu)
	joiner, leaver, least, oldest := joiners[c.rng.IntN(len(joiners))], far, int64(math.MaxInt64), int64(0)
	for _, i := range joiners {
		if c.performers[i].movedAt > tabu {
			continue
		}
		gain, k, loss := c.bestLeaverFor(i, far, tabu)
		if moved := c.performers[i].movedAt + c.performers[k].movedAt; loss-gain < least || loss-gain == least && moved < oldest {
			joiner, leaver, least, oldest = i, k, loss-gain, moved
		}
	}
	c.flip(joiner)
	c.flip(leaver)
	for _, j := range c.uncovered {
		c.tasks[j].weight = min(c.tasks[j].weight, math.MaxInt32-1) + 1
	}
	c.work += 2 * int64(len(c.uncovered))
}

// bestLeaverFor returns the weight that an outsider would cover, and the member who would then lose the least by leaving.
func (c *Cover) bestLeaverFor(i, far int32, tabu int64) (gain int64, leaver int32, loss int64) {
	c.relieved = c.relieved[:0]
	for _, j := range c.Tasks.Of(i) {
		switch t := &c.tasks[j]; t.count {
		case 0:
			gain += int64(t.weight)
		case 1:
			if c.performers[t.owners].relief == 0 {
				c.relieved = append(c.relieved, t.owners)
			}
			c.performers[t.owners].relief += int64(t.weight)
		}
	}
	leaver, loss = far, c.performers[far].loss
	for _, k := range c.relieved {
		p := &c.performers[k]
		if left := p.loss - p.relief; p.in && p.movedAt <= tabu && (left < loss || left == loss && p.movedAt < c.performers[leaver].movedAt) {
			leaver, loss = k, left
		}
		p.relief = 0
	}
	c.work += 5 + 3*int64(len(c.Tasks.Of(i))+len(c.relieved))
	return gain, leaver, loss
}

// sampleCheapest returns the member of least loss among a random sample and the winner of the last sample. It returns a tabu
// member only if it has found no other.
func (c *Cover) sampleCheapest(tabu int64) int32 {
	loss := func(p *coverPerformer) int64 {
		if !p.in || p.movedAt > tabu {
			return math.MaxInt64
		}
		return p.loss
	}
	best := &c.performers[c.cheapest]
	// One random start and stride pick the whole sample, since a random number costs more than looking at a member.
	at, stride := c.rng.IntN(len(c.members)), 1+c.rng.IntN(len(c.members))
	for range sampleSize {
		i := c.members[at]
		if p := &c.performers[i]; !best.in || loss(p) < loss(best) || loss(p) == loss(best) && p.movedAt < best.movedAt {
			c.cheapest, best = i, p
		}
		if at += stride; at >= len(c.members) {
			at -= len(c.members)
		}
	}
	c.work += 3 * sampleSize
	return c.cheapest
}

// flip makes a member leave, or an outsider join.
func (c *Cover) flip(i int32) {
	p := &c.performers[i]
	if p.in, p.movedAt = !p.in, c.now; p.in {
		p.place, c.members = int32(len(c.members)), append(c.members, i)
		c.cover(i)
	} else {
		last := c.members[len(c.members)-1]
		c.members[p.place], c.performers[last].place = last, p.place
		c.members = c.members[:len(c.members)-1]
		c.uncover(i)
	}
	if !p.listed {
		p.listed, c.changed = true, append(c.changed, i)
	}
	c.work += 10 + 4*int64(len(c.Tasks.Of(i)))
}

func (c *Cover) cover(i int32) {
	for _, j := range c.Tasks.Of(i) {
		t := &c.tasks[j]
		switch t.count {
		case 0:
			last := c.uncovered[len(c.uncovered)-1]
			c.uncovered[t.place], c.tasks[last].place = last, t.place
			c.uncovered = c.uncovered[:len(c.uncovered)-1]
			c.performers[i].loss += int64(t.weight)
		case 1:
			c.performers[t.owners].loss -= int64(t.weight)
		}
		t.count, t.owners = t.count+1, t.owners^i
	}
}

func (c *Cover) uncover(i int32) {
	c.performers[i].loss = 0
	for _, j := range c.Tasks.Of(i) {
		t := &c.tasks[j]
		switch t.count, t.owners = t.count-1, t.owners^i; t.count {
		case 0:
			t.place, c.uncovered = int32(len(c.uncovered)), append(c.uncovered, j)
		case 1:
			c.performers[t.owners].loss += int64(t.weight)
		}
	}
}
