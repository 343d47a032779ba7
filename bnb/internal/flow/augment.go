package flow

import "github.com/muster/muster/bnb/internal/model"

// searchState serves the breadth-first search for augmenting paths.
//
// A search skips each vertex whose mark is at least the search's stamp. A failed search sets the marks of all the vertices that
// it visited to stuck, which is above every stamp of the round (see newRound), so later searches skip them too. That is safe
// because no augmenting path leaves that set, and augmenting elsewhere opens none. All the failed searches of one round therefore
// take linear time together.
type searchState struct {
	performerMark, taskMark []uint64
	stamp, stuck            uint64
	queue, tasksSeen        []int32
	reachedBy               []handOver // by performer
}

// handOver is one step of an augmenting path: a performer takes units on its pair `to`, and the giver releases as many units of
// the same task on its pair `from`. In a path's first step the units are unassigned, and the giver is nobody.
type handOver struct{ giver, from, to int32 }

const nobody = -1

func newSearchState(m *model.Model) searchState {
	return searchState{
		performerMark: make([]uint64, m.M()), taskMark: make([]uint64, m.N()),
		reachedBy: make([]handOver, m.M()),
	}
}

// newRound begins a fill or a trial. It discards the member graph, and forgets which vertices were stuck. Each round has its own
// range of 2^32 stamps, so the marks need clearing only when the counter wraps, after 2^32 rounds.
func (n *Network) newRound() {
	n.hasGraph, n.searched, n.stamp = false, 0, n.stuck
	n.stuck += 1 << 32
	if n.stuck == 0 {
		clear(n.performerMark)
		clear(n.taskMark)
		n.newRound()
	}
}

// Fill assigns as many units as possible and reports whether that is all of them.
func (n *Network) Fill() bool {
	n.FillUntil(never)
	return n.total == 0
}

func never() bool { return false }

// FillUntil is Fill, but gives up once stop, which it asks now and then, returns true.
// It reports whether it finished.
func (n *Network) FillUntil(stop func() bool) bool {
	if n.newRound(); !n.fill(n.short, nil, stop) {
		return false
	}
	n.keepShort()
	return true
}

// fill assigns as many units of the given tasks as it can. It calls stuck, unless that is nil, for each task whose search fails,
// and gives up once stop returns true. It reports whether it finished.
func (n *Network) fill(tasks []int32, stuck func(j int32), stop func() bool) bool {
	const workBetweenPolls = 1 << 20
	poll := n.Work + workBetweenPolls
	for _, j := range tasks {
		for n.missing[j] > 0 && !n.Stuck(j) {
			if n.Work > poll {
				if poll = n.Work + workBetweenPolls; stop() {
					return false
				}
			}
			if !n.place(j) && stuck != nil {
				stuck(j)
			}
		}
	}
	return true
}

func (n *Network) keepShort() {
	still := n.short[:0]
	for _, j := range n.short {
		if n.isShort[j] = n.missing[j] > 0; n.isShort[j] {
			still = append(still, j)
		}
	}
	n.short = still
}

// Stuck reports, after Fill, whether task j is in the set that violates Hall's condition the most:
// the tasks that some largest assignment leaves short.
func (n *Network) Stuck(j int32) bool { return n.taskMark[j] == n.stuck }

// Exhausted reports, after Fill, whether member i spends all its capacity on stuck tasks, and could take more units of them if it
// had more capacity.
func (n *Network) Exhausted(i int32) bool { return n.performerMark[i] == n.stuck }

// augment assigns more of task j along a shortest chain of hand-overs, and reports whether there was one.
func (n *Network) augment(j int32) bool {
	n.stamp++
	if n.taskMark[j] >= n.stamp {
		return false
	}
	n.queue, n.tasksSeen = n.queue[:0], n.tasksSeen[:0]
	taker := n.visitTask(j, nobody, nobody)
	for next := 0; taker == nobody && next < len(n.queue) && (!n.inTrial || next < n.reach); next++ {
		giver := n.queue[next]
		held := n.heldBy(giver)
		n.Work += 2 * int64(len(held))
		for _, pair := range held {
			if task := n.Tasks.Items[pair]; n.taskMark[task] < n.stamp {
				if taker = n.visitTask(task, giver, pair); taker != nobody {
					break
				}
			}
		}
	}
	if taker != nobody {
		n.handOver(j, taker)
		return true
	}
	for _, i := range n.queue {
		n.performerMark[i] = n.stuck
	}
	for _, task := range n.tasksSeen {
		n.taskMark[task] = n.stuck
	}
	return false
}

// visitTask queues the unvisited members who could take more of task j from the giver. It returns the first of them who has spare
// capacity, or nobody.
func (n *Network) visitTask(j, giver, from int32) int32 {
	n.taskMark[j] = n.stamp
	n.tasksSeen = append(n.tasksSeen, j)
	able := n.Able(j)
	n.Work += 8 + 2*int64(len(able))
	for _, arc := range able {
		i := arc.Performer
		if n.performerMark[i] >= n.stamp || n.units[arc.pair] == n.Share[j] {
			continue
		}
		n.performerMark[i] = n.stamp
		n.reachedBy[i] = handOver{giver, from, arc.pair}
		if n.spare[i] > 0 {
			return i
		}
		n.queue = append(n.queue, i)
	}
	return nobody
}

// handOver moves as many units as it can along the chain from task j to the taker.
func (n *Network) handOver(j, taker int32) {
	units := min(n.missing[j], n.spare[taker])
	for i := taker; i != nobody; i = n.reachedBy[i].giver {
		h := n.reachedBy[i]
		units = min(units, n.Share[n.Tasks.Items[h.to]]-n.units[h.to])
		if h.giver != nobody {
			units = min(units, n.units[h.from])
		}
	}
	for i := taker; i != nobody; i = n.reachedBy[i].giver {
		h := n.reachedBy[i]
		if h.giver != nobody {
			n.assign(h.giver, h.from, -units)
		}
		n.assign(i, h.to, units)
	}
}
