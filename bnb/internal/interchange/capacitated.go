// Package interchange finds good teams by exchanging one member for one outsider at a time. It proves nothing, and whoever takes
// its teams verifies them.
//
// Both searches hold a team that is cheaper than the best one known, and that therefore leaves work undone. Each task has a
// weight, which rises while the task is undone. A step picks an undone task, and makes the interchange near it that leaves the
// least weight undone. Package localsearch chooses who joins first and who leaves afterwards. Judging the two together, as in
// Whitaker's fast interchange for the p-median problem, finds the many pairs in which the newcomer takes over the leaver's tasks.
//
// [Cover] serves a set cover of any size. [Capacitated] serves any model in which all work must be done, but only a small team.
package interchange

import (
	"math"
	"math/rand/v2"

	"github.com/muster/muster/bnb/internal/model"
)

// Capacitated is the search for a team of at most MostMembers. The penalty of its team has two terms:
//
//   - Cover. A task that fewer members can do than it needs costs its cover weight for each member that it lacks.
//   - Capacity. A unit that the maximum flow leaves unassigned costs its task's unit weight.
//
// The change in the first term is counted exactly for every interchange near the chosen task. The second is estimated from Hall's
// condition, and the few best interchanges are then tried in the flow.
type Capacitated struct {
	*assignment
	rng *rand.Rand

	cost, target int64 // of the current team, and of the best one
	best         []int32

	slotOf     []slot    // by performer; outsider for one who is not a member
	reluctance []float32 // by performer: a penalty for having it in the team
	now        int64
	movedAt    []int64 // by performer

	cover      []taskCover
	unitWeight []float32    // by task
	loss       [256]coverOf // by slot: the cover that would be lost without the member
	relief     [256]coverOf // by slot: how much of its loss the outsider under consideration would make up
	shortlist  []interchange
	unitScale  float32 // the first weight of a unit
}

// coverOf is an amount of cover: the weight of some tasks, and the units that one performer may take of them.
type coverOf struct{ weight, units float32 }

func (c *coverOf) add(d coverOf)      { c.weight, c.units = c.weight+d.weight, c.units+d.units }
func (c *coverOf) subtract(d coverOf) { c.weight, c.units = c.weight-d.weight, c.units-d.units }

// taskCover says whom a task depends on.
type taskCover struct {
	coverOf
	owner slot // the only member who can do the task, if it needs just one; otherwise lacking, shared or spare
}

// Values of taskCover.owner, and of slotOf, that are not slots.
const (
	lacking  slot = 128 + iota // fewer members can do the task than it needs
	shared                     // the task needs several members, and exactly that many can do it
	spare                      // more members can do the task than it needs
	outsider                   // in slotOf; as the leaver of an interchange it means that nobody leaves
)

// interchange is a step: a performer joins, and a member leaves.
type interchange struct {
	joiner   int32
	leaver   slot
	known    float32 // the change in the penalty, without the capacity term
	estimate float32 // known, plus the estimate of the capacity term afterwards
}

const (
	raise       = 0.1 // what a weight rises by in a step, as a share of its first value
	longestTabu = 3   // a performer who has moved stays put for a random number of steps, up to this
	nobody      = -1
)

// NewCapacitated starts from a valid team of fewer than MostMembers, which has all the required performers. The search avoids
// performers by their reluctance, where a reluctance of 1 counts like one uncovered task at its first weight.
func NewCapacitated(m *model.Model, team []int32, reluctance []float32, rng *rand.Rand) *Capacitated {
	c := &Capacitated{
		assignment: newAssignment(m), rng: rng, target: math.MaxInt64, reluctance: reluctance,
		slotOf: make([]slot, m.M()), movedAt: make([]int64, m.M()), cover: make([]taskCover, m.N()), unitWeight: make([]float32, m.N()),
	}
	c.unitScale = float32(m.N()) / float32(max(1, model.Sum(m.Share, model.UpTo(m.N()))))
	for i := range c.slotOf {
		c.slotOf[i] = outsider
	}
	for j := range c.cover {
		c.cover[j], c.unitWeight[j] = taskCover{coverOf{1, float32(m.Share[j])}, lacking}, c.unitScale
	}
	for _, i := range team {
		c.add(i)
	}
	c.now = 100 // so that no performer is tabu
	c.reassign()
	c.record()
	return c
}

// Work grows with the time spent.
func (c *Capacitated) Work() int64 { return c.work }

// Best returns the cheapest valid team found, and its cost.
func (c *Capacitated) Best() (team []int32, cost int64) { return c.best, c.target }

// Step makes one interchange, and reports whether that gave a new best team.
func (c *Capacitated) Step() (found bool) {
	c.now++
	c.work += 100
	if c.target == 0 {
		return false
	}
	joiner := int32(nobody)
	if c.cost < c.target {
		if chosen, exists := c.choose(c.focus()); exists {
			joiner = chosen.joiner
			if c.add(joiner); chosen.leaver != outsider {
				c.drop(chosen.leaver)
			}
		}
	}
	for c.cost >= c.target {
		c.drop(c.cheapestToDrop(joiner))
	}
	if c.reassign(); len(c.held[unassigned]) == 0 {
		c.record()
		return true
	}
	c.raiseWeights()
	return false
}

// Completed returns the current team with one more member, if there is one who makes it valid and no dearer than the best team.
// Otherwise it returns nil. Of several, it takes the one of least reluctance.
func (c *Capacitated) Completed() []int32 {
	const mostUndone = 8 // with more undone tasks, one member seldom helps them all
	if undone := len(c.held[unassigned]); undone == 0 || undone > mostUndone {
		return nil
	}
	joiner, stuck := int32(nobody), c.stuck
	for _, i := range c.Performers().Of(c.held[unassigned][0].task) {
		fits := c.slotOf[i] == outsider && c.cost+c.Cost[i] <= c.target
		if fits && (joiner == nobody || c.reluctance[i] < c.reluctance[joiner]) && c.try(interchange{joiner: i, leaver: outsider}) == 0 {
			joiner = i
		}
	}
	if c.stuck = stuck; joiner == nobody {
		return nil
	}
	return append(c.team(), joiner)
}

func (c *Capacitated) record() { c.best, c.target = c.team(), c.cost }

func (c *Capacitated) team() (members []int32) {
	for k := range c.members.all {
		members = append(members, c.performer[k])
	}
	return members
}

func (c *Capacitated) add(i int32) {
	c.count(c.Tasks.Of(i), (*coverOf).subtract)
	c.slotOf[i], c.movedAt[i], c.cost = c.join(i), c.now, c.cost+c.Cost[i]
	c.loss[c.slotOf[i]] = coverOf{}
	c.count(c.Tasks.Of(i), (*coverOf).add)
}

func (c *Capacitated) drop(k slot) {
	i := c.performer[k]
	c.count(c.Tasks.Of(i), (*coverOf).subtract)
	c.release(k)
	c.leave(k)
	c.slotOf[i], c.movedAt[i], c.cost = outsider, c.now, c.cost-c.Cost[i]
	c.count(c.Tasks.Of(i), (*coverOf).add)
}

// count sets the owner of each task, and adds the task to, or subtracts it from, the loss of each member whom it depends on.
func (c *Capacitated) count(tasks []int32, change func(*coverOf, coverOf)) {
	for _, j := range tasks {
		able, cover := c.tasks[j].able, &c.cover[j]
		switch members := int64(able.count()); {
		case members*c.Share[j] > c.Need[j]:
			cover.owner = spare
			continue
		case members*c.Share[j] < c.Need[j]:
			cover.owner = lacking
		case members == 1:
			cover.owner = able.first()
		default:
			cover.owner = shared
		}
		for k := range able.all {
			change(&c.loss[k], cover.coverOf)
		}
	}
	c.work += 4 * int64(len(tasks))
}

// reassign makes the flow a maximum one again. It fills a second time, after it has made the takers of the stuck members exact,
// because the smaller set of stuck members that results gives sharper estimates.
func (c *Capacitated) reassign() {
	c.fill(c.members)
	for k := range c.stuck.all {
		c.updateTakers(k)
	}
	c.fill(c.members)
	c.keep()
}

// raiseWeights raises the cover weight of each task that lacks a member, and the unit weight of each other task that is undone.
func (c *Capacitated) raiseWeights() {
	for _, p := range c.held[unassigned] {
		if c.cover[p.task].owner != lacking {
			c.unitWeight[p.task] += raise * c.unitScale
			continue
		}
		c.cover[p.task].weight += raise
		for k := range c.tasks[p.task].able.all {
			c.loss[k].weight += raise
		}
	}
}

// cheapestToDrop returns the paid member whose leaving seems to do the least harm for its cost, with some noise. It returns the
// performer who has just joined only if there is no other.
func (c *Capacitated) cheapestToDrop(joiner int32) (cheapest slot) {
	const perUnitHeld = 0.25 // others can take over most of a member's units
	least := float32(math.Inf(1))
	for k := range c.members.all {
		i := c.performer[k]
		if c.Cost[i] == 0 {
			continue
		}
		load := float32(c.Capacity[i] - c.room[k])
		harm := (c.loss[k].weight + perUnitHeld*c.unitScale*load + c.rng.Float32() - c.reluctance[i]) / float32(c.Cost[i])
		if i == joiner {
			harm = math.MaxFloat32
		}
		if harm < least {
			cheapest, least = k, harm
		}
	}
	c.work += 10 * int64(c.members.count())
	return cheapest
}
