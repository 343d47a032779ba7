package interchange

import "math"

// This file chooses the interchange of a Capacitated search's step.

// focus picks a random undone task, and returns the task whose performers are to be considered, and the undone task's unit weight.
// If members can do the undone task but are full, then a performer who relieves any stuck member would help as well. So half of the
// time the focus is a task of such a member.
func (c *Capacitated) focus() (j int32, unitWeight float32) {
	undone := c.held[unassigned]
	j = undone[c.rng.IntN(len(undone))].task
	if unitWeight = c.unitWeight[j]; c.cover[j].owner == lacking || c.rng.IntN(2) == 0 {
		return j, unitWeight
	}
	stuck := c.stuck
	for range c.rng.IntN(stuck.count()) {
		stuck = stuck.without(only(stuck.first()))
	}
	if tasks := c.Tasks.Of(c.performer[stuck.first()]); len(tasks) > 0 {
		j = tasks[c.rng.IntN(len(tasks))]
	}
	return j, unitWeight
}

// choose returns the best interchange in which a performer of task j joins. Performers who have moved in the last few steps are tabu.
func (c *Capacitated) choose(j int32, unitWeight float32) (best interchange, exists bool) {
	tabu := c.now - 1 - c.rng.Int64N(longestTabu)
	var (
		mayLeave   slots
		paid, load float32
		undone     int64
	)
	for k := range c.members.all {
		if i := c.performer[k]; c.Cost[i] > 0 && c.movedAt[i] <= tabu {
			mayLeave, paid, load = mayLeave.or(only(k)), paid+float32(c.Cost[i]), load+c.loss[k].weight+c.unitScale*float32(c.Capacity[i]-c.room[k])
		}
	}
	for _, p := range c.held[unassigned] {
		undone += p.units
	}
	at := situation{mayLeave, float32(undone), unitWeight, load / max(paid, 1) / 2}
	c.shortlist = c.shortlist[:0]
	for _, i := range c.Performers().Of(j) {
		if c.slotOf[i] == outsider && c.movedAt[i] <= tabu {
			c.consider(i, at)
		}
	}
	least := float32(math.Inf(1))
	for _, candidate := range c.shortlist {
		if candidate.estimate >= least {
			break
		}
		if penalty := candidate.known + c.try(candidate); penalty < least {
			best, least, exists = candidate, penalty, true
		}
	}
	return best, exists
}

// situation is what the estimates of one step have in common.
type situation struct {
	mayLeave   slots
	undone     float32 // units
	unitWeight float32
	costWeight float32 // the penalty that a unit of cost is worth: half of what the members do for it on average
}

// consider puts on the shortlist the interchanges of an outsider with the members who share a task with it.
//
// Let J be the tasks of which stuck members hold units or units are unassigned. The stuck members spend all their capacity on J,
// and no other member can take more of it. So the joiner can lower the unassigned units by at most what it can take of J, and a
// stuck leaver raises them by its whole capacity. Whoever leaves, the units that only it could take become unassigned.
func (c *Capacitated) consider(i int32, at situation) {
	var (
		near       slots
		stuckUnits float32
	)
	stuck := c.stuck.or(only(unassigned))
	for _, j := range c.Tasks.Of(i) {
		t, cover := &c.tasks[j], &c.cover[j]
		c.relief[cover.owner].add(cover.coverOf)
		if near = near.or(t.able); t.holders.meets(stuck) {
			stuckUnits += cover.units
		}
		if cover.owner == shared {
			for k := range t.able.all {
				c.relief[k].add(cover.coverOf)
			}
		}
	}
	capacity := float32(c.Capacity[i])
	stuckUnits = min(stuckUnits, capacity)
	joining := c.reluctance[i] + at.costWeight*float32(c.Cost[i]) - c.relief[lacking].weight
	if c.cost+c.Cost[i] < c.target && c.members.count() < MostMembers-1 {
		c.list(interchange{i, outsider, joining, joining + at.unitWeight*max(0, at.undone-stuckUnits)})
	}
	for k := range near.all {
		lost, leaver := c.loss[k], c.performer[k]
		lost.subtract(c.relief[k])
		if c.relief[k] = (coverOf{}); !at.mayLeave.meets(only(k)) {
			continue
		}
		undone := max(lost.units, at.undone-stuckUnits+float32(c.Capacity[leaver]))
		if !c.stuck.meets(only(k)) {
			// The leaver's load may not all fit into the room that the joiner has left. About half of the excess finds room elsewhere.
			excess := float32(c.Capacity[leaver]-c.room[k]) - capacity + min(stuckUnits, at.undone)
			undone = max(0, at.undone-stuckUnits) + lost.units + max(0, excess)/2
		}
		known := joining + lost.weight - c.reluctance[leaver] - at.costWeight*float32(c.Cost[leaver])
		c.list(interchange{i, k, known, known + at.unitWeight*undone})
	}
	c.relief[lacking], c.relief[shared], c.relief[spare] = coverOf{}, coverOf{}, coverOf{}
	c.work += 2*int64(len(c.Tasks.Of(i))) + 6*int64(near.count())
}

// list keeps an interchange if it is among the few with the lowest estimates. The shortlist is in rising order of estimate.
func (c *Capacitated) list(candidate interchange) {
	const length, noise = 4, 0.01 // the noise breaks ties
	last := len(c.shortlist) - 1
	if last == length-1 && candidate.estimate >= c.shortlist[last].estimate {
		return
	}
	if candidate.estimate += noise * c.rng.Float32(); last < length-1 {
		c.shortlist, last = append(c.shortlist, candidate), last+1
	}
	for ; last > 0 && c.shortlist[last-1].estimate > candidate.estimate; last-- {
		c.shortlist[last] = c.shortlist[last-1]
	}
	c.shortlist[last] = candidate
}

// try returns the capacity term of the penalty after an interchange, and leaves the team and its assignment as they were.
func (c *Capacitated) try(candidate interchange) (penalty float32) {
	joiner := c.join(candidate.joiner)
	c.release(candidate.leaver)
	c.fill(c.members.without(only(candidate.leaver)))
	for _, p := range c.held[unassigned] {
		penalty += c.unitWeight[p.task] * float32(p.units)
	}
	c.undo()
	c.leave(joiner)
	return penalty
}
