package assign

import (
	"math"
	"slices"
)

// cost is compared by major first, and then by minor. For an undone unit, major is the rank of its weight times 2^32. For a unit
// that goes to another performer than in the earlier plan, major is 1. minor is the goal's cost.
//
// Ranks can replace weights, since which units are best left undone depends only on the order of the weights.
type cost struct{ major, minor int64 }

func (c cost) plus(d cost) cost  { return cost{c.major + d.major, c.minor + d.minor} }
func (c cost) minus(d cost) cost { return cost{c.major - d.major, c.minor - d.minor} }
func (c cost) less(d cost) bool  { return c.major < d.major || c.major == d.major && c.minor < d.minor }

// network is a minimum-cost flow from tasks to members, found by successive shortest paths. A path is a chain of hand-overs, in
// each of which one member, the giver, passes units of a task to another, the taker.
//
// The prices are the node potentials. A member with room has the price 0, and every possible hand-over has a reduced cost, cost +
// price[taker] - price[giver], of at least 0. This proves that the units placed so far are placed as cheaply as possible.
//
// Paths are searched in a graph of the members alone. Each edge keeps a heap of its hand-overs, so the time to expand a member
// does not depend on how many tasks it holds.
type network struct {
	*Planner
	standIn int32 // an extra, last member of unlimited capacity, who takes the units that stay undone
	arcs    []arc // those of task j are arcs[first[j]:first[j+1]]
	first   []int32
	own     [][]int32 // by member: its arcs
	room    []int64
	price   []cost
	filled  int // how many tasks of Planner.order have been placed

	neighbours [][]int32 // by member: its outgoing edges; nil until a search first expands the member
	edges      []edge
	edgeOf     map[[2]int32]int32

	search
}

// arc joins a task to a member who can do it; place is the task's index in that member's list. A pair that was in the earlier
// plan has up to two arcs: one for the units that it had, and a dearer one for further units.
type arc struct {
	member, task, place int32
	cost                cost
	units, most         int64
}

// edge holds the hand-overs from one member to another, cheapest first. A hand-over that has become impossible is removed only
// when it reaches the top of the heap.
type edge struct {
	taker int32
	heap  heap
}

// search is the state of one run of Dijkstra's algorithm. Each run has a new stamp, so seen is never cleared.
type search struct {
	stamp    uint32
	seen     []uint32 // by member: stamp once this run has reached it, and stamp + 1 once it is settled
	reached  []entry  // by member: its distance, and the last hand-over
	frontier heap
	settled  []int32
}

const none = -1

func (s *Planner) newNetwork(team []int32) *network {
	count := len(team) + 1
	n := &network{
		Planner: s, standIn: int32(len(team)), first: make([]int32, s.N()+2), own: make([][]int32, count), price: make([]cost, count),
		neighbours: make([][]int32, count), edgeOf: map[[2]int32]int32{}, search: search{seen: make([]uint32, count), reached: make([]entry, count)},
	}
	each := func(add func(arc)) {
		for member, i := range team {
			values := s.valuesOf(i)
			for k, j := range s.Tasks.Of(i) {
				a := arc{member: int32(member), task: j, place: int32(k), cost: cost{0, values[k]}, most: s.Share[j]}
				if s.earlier != nil {
					if a.most = min(a.most, s.earlier[[2]int32{i, j}]); a.most > 0 {
						add(a)
					}
					a.cost.major, a.most = 1, s.Share[j]-a.most
				}
				if a.most > 0 {
					add(a)
				}
			}
		}
		for j, need := range s.Need {
			add(arc{member: n.standIn, task: int32(j), cost: cost{s.rank[j] << 32, 0}, most: need})
		}
	}
	each(func(a arc) { n.first[a.task+2]++ })
	for j := range s.N() {
		n.first[j+2] += n.first[j+1]
	}
	n.arcs = make([]arc, n.first[s.N()+1])
	each(func(a arc) {
		at := n.first[a.task+1]
		n.arcs[at], n.first[a.task+1], n.own[a.member] = a, at+1, append(n.own[a.member], at)
	})
	for _, i := range team {
		n.room = append(n.room, s.Capacity[i])
	}
	n.room, s.Work = append(n.room, math.MaxInt64), s.Work+40*int64(len(n.arcs))
	return n
}

// fill places every unit, heaviest first. It reports whether it finished before stop returned true.
func (n *network) fill() bool {
	for poll := n.Work + workBetweenPolls; n.filled < len(n.order); n.filled++ {
		for j, left := n.order[n.filled], n.Need[n.order[n.filled]]; left > 0; {
			left -= n.augment(n.nearestRoom(j), left)
			if n.Work > poll {
				if poll = n.Work + workBetweenPolls; n.stop() {
					return false
				}
			}
		}
	}
	return true
}

const workBetweenPolls = 1 << 20

// nearestRoom finds the cheapest path from task j to a member with room, and returns that member. It raises the prices of the
// members that it settled on the way, so that no reduced cost becomes negative.
func (n *network) nearestRoom(j int32) int32 {
	n.begin()
	for a := n.first[j]; a < n.first[j+1]; a++ {
		if to := &n.arcs[a]; to.units < to.most {
			n.reach(entry{to.cost.plus(n.price[to.member]), none, a})
		}
	}
	for {
		e := n.frontier.pop()
		giver := n.arcs[e.to].member
		if n.seen[giver] != n.stamp {
			continue
		}
		if n.seen[giver], n.reached[giver] = n.stamp+1, e; n.room[giver] > 0 {
			for _, member := range n.settled {
				n.price[member] = n.price[member].plus(e.cost.minus(n.reached[member].cost))
			}
			return giver
		}
		n.settled = append(n.settled, giver)
		for step := range n.handOvers(giver) {
			step.cost = step.cost.plus(e.cost)
			n.reach(step)
		}
	}
}

func (n *network) begin() { n.stamp, n.frontier, n.settled = n.stamp+2, n.frontier[:0], n.settled[:0] }

func (n *network) reach(e entry) {
	n.Work += 20
	if taker := n.arcs[e.to].member; n.seen[taker] < n.stamp || n.seen[taker] == n.stamp && e.cost.less(n.reached[taker].cost) {
		n.seen[taker], n.reached[taker] = n.stamp, e
		n.frontier.push(e)
	}
}

// handOvers yields the giver's cheapest hand-over to each neighbour, with its reduced cost.
func (n *network) handOvers(giver int32) func(yield func(entry) bool) {
	if n.neighbours[giver] == nil {
		n.neighbours[giver] = []int32{}
		for _, from := range n.own[giver] {
			if n.arcs[from].units > 0 {
				n.listFrom(from)
			}
		}
	}
	return func(yield func(entry) bool) {
		for _, number := range n.neighbours[giver] {
			r := &n.edges[number]
			for len(r.heap) > 0 && (n.arcs[r.heap[0].from].units == 0 || n.arcs[r.heap[0].to].units == n.arcs[r.heap[0].to].most) {
				r.heap.pop()
			}
			if n.Work += 10; len(r.heap) > 0 && !yield(entry{r.heap[0].cost.plus(n.price[r.taker]).minus(n.price[giver]), r.heap[0].from, r.heap[0].to}) {
				return
			}
		}
	}
}

func (n *network) listFrom(from int32) {
	j := n.arcs[from].task
	for to := n.first[j]; to < n.first[j+1]; to++ {
		n.list(from, to)
	}
}

// list adds the hand-over from one arc to another to the heap of its edge, if the hand-over is possible and the giver's edges
// have been built.
func (n *network) list(from, to int32) {
	a, b := &n.arcs[from], &n.arcs[to]
	if n.neighbours[a.member] == nil || a.member == b.member || a.units == 0 || b.units == b.most {
		return
	}
	number, known := n.edgeOf[[2]int32{a.member, b.member}]
	if !known {
		number, n.edges = int32(len(n.edges)), append(n.edges, edge{taker: b.member})
		n.edgeOf[[2]int32{a.member, b.member}], n.neighbours[a.member] = number, append(n.neighbours[a.member], number)
	}
	n.edges[number].heap.push(entry{b.cost.minus(a.cost), from, to})
	n.Work += 40
}

// augment moves at most the given units along the path that the last search found to the taker, and returns how many it moved.
func (n *network) augment(taker int32, units int64) int64 {
	var steps [8]entry
	chain := steps[:0]
	for e := n.reached[taker]; e.to != none; e = n.reached[n.arcs[e.from].member] {
		chain, units = append(chain, e), min(units, n.room[taker], n.arcs[e.to].most-n.arcs[e.to].units)
		if e.from == none {
			break
		}
		units = min(units, n.arcs[e.from].units)
	}
	for _, e := range slices.Backward(chain) {
		if n.addUnits(e.to, units); e.from != none {
			n.addUnits(e.from, -units)
		}
	}
	return units
}

func (n *network) addUnits(at int32, by int64) {
	a := &n.arcs[at]
	was := a.units
	if a.units, n.room[a.member] = was+by, n.room[a.member]-by; was == 0 && n.neighbours[a.member] != nil {
		n.listFrom(at)
	}
	for from := n.first[a.task]; was == a.most && from < n.first[a.task+1]; from++ {
		n.list(from, at)
	}
}
