package assign

import (
	"math"
	"slices"
)

// cost orders plans: by major, which is the rank of an undone unit times 2^32 plus the units moved, and then by the goal.
// Ranks do for weights, since which units are best left undone depends only on their order.
type cost struct{ major, minor int64 }

func (c cost) plus(d cost) cost  { return cost{c.major + d.major, c.minor + d.minor} }
func (c cost) minus(d cost) cost { return cost{c.major - d.major, c.minor - d.minor} }
func (c cost) less(d cost) bool  { return c.major < d.major || c.major == d.major && c.minor < d.minor }

// network is a minimum-cost flow from tasks to members, by successive shortest paths.
//
// A member with room has the price 0. No hand-over of a unit costs less than the giver's price less the taker's. So the units
// placed so far are placed as cheaply as they can be. Paths are searched over members alone: each keeps, for each
// neighbour, a heap of what it could hand over, so a step does not depend on its load.
type network struct {
	*Sharer
	standIn int32 // the last member, who takes what stays undone
	arcs    []arc // by task
	first   []int32
	own     [][]int32 // by member: its arcs
	room    []int64
	price   []cost
	filled  int // tasks, in their order

	neighbours [][]int32 // by member: its routes; nil until it has had to hand over
	edges      []edge
	edgeOf     map[[2]int32]int32

	search
}

// arc is a pair. One that was in the earlier plan is two: for the units that it had, and for more.
type arc struct {
	member, task, place int32
	cost                cost
	units, most         int64
}

// route holds the hand-overs from one member to another. Those that have become impossible are dropped when they come up.
type edge struct {
	taker int32
	heap  heap
}

// search is the state of one shortest path.
type search struct {
	stamp    uint32
	seen     []uint32 // by member: the stamp, plus 1 once it is settled
	reached  []entry  // by member: its distance, and the last hand-over
	frontier heap
	settled  []int32
}

const none = -1

func (s *Sharer) newNetwork(team []int32) *network {
	count := len(team) + 1
	n := &network{
		Sharer: s, standIn: int32(len(team)), first: make([]int32, s.N()+2), own: make([][]int32, count), price: make([]cost, count),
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

// fill places every unit, and reports whether it had the time.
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

// nearestRoom returns the member with room that the cheapest chain from task j leads to, and raises the prices on the way.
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

// handOvers yields a member's cheapest hand-over to each neighbour, at its cost after prices.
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

// list notes that units can be handed from one arc to another, if so.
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

// augment moves up to so many units along the chain that ends at the taker, and returns how many.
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
