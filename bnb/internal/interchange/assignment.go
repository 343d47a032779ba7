package interchange

import "github.com/muster/muster/bnb/internal/model"

// assignment is a maximum flow for a team of at most MostMembers. It does the job of flow.Network, but a set of members fits in
// two words, so a step of the breadth-first search over all members is a few ORs. That makes it cheap enough to try several
// interchanges exactly in each step of a search.
//
// Outside fill, no member holds more than its capacity, or more of a task than the task's share. After fill, no more units can
// be assigned.
type assignment struct {
	*model.Model
	work int64

	members, withRoom slots
	performer         [256]int32     // by slot; the arrays have 256 entries so that indexing by a slot needs no bounds check
	room              [256]int64     // by slot: the capacity that is left
	held              [256][]portion // by slot
	tasks             []taskSlots

	// takers[k] has every member who could take a unit from k. It may have others too, which pull finds out and removes.
	takers [256]slots

	// stuck has, after a fill that leaves units unassigned, the members whom those units can reach by handing work on. All are full.
	stuck  slots
	layers []slots    // of the last breadth-first search, by distance from the unassigned units
	log    []transfer // since the last call of keep or undo
}

// portion is the units of one task that one slot holds.
type portion struct {
	task  int32
	units int64
}

type taskSlots struct {
	able    slots // the members who can do the task
	open    slots // those of them who hold less than the task's share
	holders slots // who holds units of it, the slot unassigned included
}

type transfer struct {
	portion
	from, to slot
}

// newAssignment returns the assignment of the empty team.
func newAssignment(m *model.Model) *assignment {
	a := &assignment{Model: m, tasks: make([]taskSlots, m.N())}
	for j := range m.N() {
		a.held[unassigned] = append(a.held[unassigned], portion{j, m.Need[j]})
		a.tasks[j].holders = only(unassigned)
	}
	return a
}

// join gives performer i a free slot, and no work yet.
func (a *assignment) join(i int32) slot {
	k := slots{^a.members.low, ^a.members.high}.first()
	joiner := only(k)
	a.members, a.performer[k], a.takers[k] = a.members.or(joiner), i, slots{}
	a.setRoom(k, a.Capacity[i])
	var givers slots
	for _, j := range a.Tasks.Of(i) {
		t := &a.tasks[j]
		t.able, t.open, givers = t.able.or(joiner), t.open.or(joiner), givers.or(t.holders)
	}
	for giver := range givers.all {
		a.takers[giver] = a.takers[giver].or(joiner)
	}
	a.work += 2 * int64(len(a.Tasks.Of(i)))
	return k
}

// leave frees the slot of a member who holds nothing.
func (a *assignment) leave(k slot) {
	leaver := only(k)
	a.members = a.members.without(leaver)
	for _, j := range a.Tasks.Of(a.performer[k]) {
		t := &a.tasks[j]
		t.able, t.open = t.able.without(leaver), t.open.without(leaver)
	}
	a.work += int64(len(a.Tasks.Of(a.performer[k])))
}

// release makes all of a member's units unassigned.
func (a *assignment) release(k slot) {
	for x := len(a.held[k]) - 1; x >= 0; x-- {
		a.move(k, x, unassigned, a.held[k][x].units)
	}
}

func (a *assignment) setRoom(k slot, room int64) {
	if a.room[k] = room; room > 0 {
		a.withRoom = a.withRoom.or(only(k))
	} else {
		a.withRoom = a.withRoom.without(only(k))
	}
}

// find returns the place of task j among the portions of a slot that holds some of it. It looks at the newest portions first.
func (a *assignment) find(k slot, j int32) int {
	x := len(a.held[k]) - 1
	for a.held[k][x].task != j {
		x--
	}
	return x
}

// mayTake returns how many more units of task j the task's share allows member k.
func (a *assignment) mayTake(k slot, j int32) int64 {
	if a.tasks[j].holders.meets(only(k)) {
		return a.Share[j] - a.held[k][a.find(k, j)].units
	}
	return a.Share[j]
}

// move hands units of the giver's portion number x to the taker. If that empties the portion, the giver's last portion takes
// its place, so a loop that moves portions must go through them backwards.
func (a *assignment) move(giver slot, x int, taker slot, units int64) {
	given := a.held[giver]
	j := given[x].task
	t := &a.tasks[j]
	if given[x].units -= units; given[x].units == 0 {
		given[x], a.held[giver], t.holders = given[len(given)-1], given[:len(given)-1], t.holders.without(only(giver))
	}
	total := units
	if t.holders.meets(only(taker)) {
		p := &a.held[taker][a.find(taker, j)]
		p.units += units
		total = p.units
	} else {
		a.held[taker], t.holders = append(a.held[taker], portion{j, units}), t.holders.or(only(taker))
	}
	if t.open = t.open.or(t.able.and(only(giver))); total == a.Share[j] {
		t.open = t.open.without(only(taker))
	}
	for holder := range t.holders.all {
		a.takers[holder] = a.takers[holder].or(t.open)
	}
	a.setRoom(giver, a.room[giver]+units)
	a.setRoom(taker, a.room[taker]-units)
	a.log = append(a.log, transfer{portion{j, units}, giver, taker})
	a.work += 8
}

// keep makes the transfers so far final.
func (a *assignment) keep() { a.log = a.log[:0] }

// undo takes back the transfers since the last keep.
func (a *assignment) undo() {
	for x := len(a.log) - 1; x >= 0; x-- {
		t := a.log[x]
		a.move(t.to, a.find(t.to, t.task), t.from, t.units)
	}
	a.keep()
}

// fill assigns as many units as it can to the given members, by Dinic's method on the graph of members.
func (a *assignment) fill(among slots) {
	a.assignDirectly(among)
	for len(a.held[unassigned]) > 0 {
		ends := a.searchForRoom(among)
		if ends.empty() {
			return
		}
		for k := range ends.all {
			a.pull(k, len(a.layers), a.room[k])
		}
	}
	a.stuck = slots{}
}

// assignDirectly gives unassigned units to members who can take them without handing on other work.
func (a *assignment) assignDirectly(among slots) {
	for x := len(a.held[unassigned]) - 1; x >= 0; x-- {
		p := a.held[unassigned][x]
		if takers := a.tasks[p.task].open.and(a.withRoom).and(among); !takers.empty() {
			k := takers.first()
			a.move(unassigned, x, k, min(p.units, a.room[k], a.mayTake(k, p.task)))
		}
	}
}

// searchForRoom searches breadth-first from the unassigned units. It returns the nearest members with room, and leaves the
// layers that lead to them in a.layers. If there is no such member, it sets a.stuck.
func (a *assignment) searchForRoom(among slots) slots {
	a.updateTakers(unassigned)
	a.layers = a.layers[:0]
	var seen slots
	for layer := only(unassigned); !layer.empty(); {
		var next slots
		for k := range layer.all {
			next = next.or(a.takers[k])
			a.work++
		}
		a.layers, layer = append(a.layers, layer), next.and(among).without(seen)
		if seen = seen.or(layer); layer.meets(a.withRoom) {
			return layer.and(a.withRoom)
		}
	}
	a.stuck = seen
	return slots{}
}

// updateTakers makes takers[k] exact.
func (a *assignment) updateTakers(k slot) {
	var takers slots
	for _, p := range a.held[k] {
		takers = takers.or(a.tasks[p.task].open)
	}
	a.takers[k] = takers
	a.work += int64(len(a.held[k]))
}

// pull moves up to the wanted units to the taker, who is in the given layer, and returns how many it moved. Each giver is in the
// layer before, and first pulls as many units from the layer before its own, so only the taker's load changes.
func (a *assignment) pull(taker slot, layer int, wanted int64) (moved int64) {
	for giver := range a.layers[layer-1].all {
		if !a.takers[giver].meets(only(taker)) {
			continue
		}
		units := min(wanted-moved, a.offered(giver, taker))
		if giver != unassigned && units > 0 {
			replaced := a.pull(giver, layer-1, units)
			if replaced < units { // the giver is a dead end for the rest of this search
				a.layers[layer-1] = a.layers[layer-1].without(only(giver))
			}
			units = replaced
		}
		a.handOver(giver, taker, units)
		if moved += units; moved == wanted {
			break
		}
	}
	return moved
}

// offered returns how many of the giver's units the taker could take if it had the room. It also makes takers[giver] exact.
func (a *assignment) offered(giver, taker slot) (units int64) {
	var takers slots
	for _, p := range a.held[giver] {
		open := a.tasks[p.task].open
		if takers = takers.or(open); open.meets(only(taker)) {
			units += min(p.units, a.mayTake(taker, p.task))
		}
	}
	a.takers[giver] = takers
	a.work += 2 * int64(len(a.held[giver]))
	return units
}

// handOver moves so many units, which offered has counted, from the giver to the taker.
func (a *assignment) handOver(giver, taker slot, units int64) {
	for x := len(a.held[giver]) - 1; units > 0; x-- {
		if p := a.held[giver][x]; a.tasks[p.task].open.meets(only(taker)) {
			some := min(units, p.units, a.mayTake(taker, p.task))
			a.move(giver, x, taker, some)
			units -= some
		}
	}
}
