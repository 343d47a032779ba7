package ledger

import (
	"container/heap"
	"iter"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// Dispatcher decides which holders the leader calls between their syncs. It calls one idle holder for each open subtree. For
// each holder that is then still idle, it asks one busy holder to split its subtree. Calling all holders would swamp the leader
// of a large cluster.
//
// The dispatcher lives in the leader's memory and is no part of the ledger. A call counts as under way until its holder next
// syncs, which it does soon even if the call is lost. The zero value is ready.
type Dispatcher struct {
	holders       map[protocol.Holder]*waiter
	idle          queue
	busy          map[string]*queue // by job, while it has a holder to call
	woken, nudged int               // calls under way: to idle holders, and to busy ones that are to split
	syncs         int               // how many have been heard
}

// waiter is a holder between two syncs. It is in a queue, or has been called.
type waiter struct {
	protocol.Holder
	job    string  // of its grant
	rank   float64 // the highest is called first
	queue  *queue
	place  int  // its index in the queue
	called *int // once it has been called: the dispatcher's count of such calls
}

// mostNudged limits the calls to split that are under way. Near the end of a search every split yields only a tiny subtree, and
// without a limit the syncs for those would queue up at the leader.
const mostNudged = 32

// Heard notes a holder's sync, and the grant that answered it. Of the idle holders, the one that synced last is called first.
// Of a job's busy holders, the one with the largest share of the tree is asked first to split.
func (d *Dispatcher) Heard(s protocol.Sync, grant protocol.Grant) {
	if d.holders == nil {
		d.holders, d.busy = map[protocol.Holder]*waiter{}, map[string]*queue{}
	}
	d.drop(s.Holder)
	d.syncs++
	w := &waiter{Holder: s.Holder, job: grant.Job, rank: float64(d.syncs), queue: &d.idle}
	switch kind := grant.Kind(); {
	case kind == protocol.SearchSubtree:
		if d.busy[grant.Job] == nil {
			d.busy[grant.Job] = &queue{}
		}
		w.queue, w.rank = d.busy[grant.Job], (&tree.Lease{Subtree: grant.Subtree, Lent: grant.Lent}).Share()
	case kind == protocol.Prepare || kind == protocol.PrepareSecond || s.Leaving || len(s.Declines) > 0: // never called; a holder that declines a job would be called for it again and again
		return
	}
	d.holders[s.Holder] = w
	heap.Push(w.queue, w)
}

func (d *Dispatcher) drop(holder protocol.Holder) {
	w := d.holders[holder]
	switch {
	case w == nil:
		return
	case w.called != nil:
		*w.called--
	default:
		heap.Remove(w.queue, w.place)
	}
	if busy := d.busy[w.job]; busy != nil && len(*busy) == 0 {
		delete(d.busy, w.job)
	}
	delete(d.holders, holder)
}

// On yields the holders whose last grant was to search the given job.
func (d *Dispatcher) On(job string) iter.Seq[protocol.Holder] {
	return func(yield func(protocol.Holder) bool) {
		for holder, w := range d.holders {
			if w.job == job && !yield(holder) {
				return
			}
		}
	}
}

// Forget drops a worker that is gone.
func (d *Dispatcher) Forget(worker string) {
	for holder := range d.holders {
		if holder.Worker == worker {
			d.drop(holder)
		}
	}
}

// Calls returns the calls that are now due.
func (d *Dispatcher) Calls(l *Ledger) (calls []protocol.Call) {
	call := func(from *queue, count *int) {
		w := heap.Pop(from).(*waiter)
		w.called, calls = count, append(calls, protocol.Call{Holder: w.Holder, Split: count == &d.nudged})
		*count++
	}
	open := 0
	for _, job := range l.queue {
		open += job.Open()
	}
	for d.woken < open && len(d.idle) > 0 {
		call(&d.idle, &d.woken)
	}
	for _, job := range l.queue {
		for busy := d.busy[job.ID]; busy != nil && len(*busy) > 0 && d.nudged < min(len(d.idle), mostNudged); {
			call(busy, &d.nudged)
		}
	}
	return calls
}

// queue is a heap.Interface.
type queue []*waiter

func (q queue) Len() int           { return len(q) }
func (q queue) Less(a, b int) bool { return q[a].rank > q[b].rank }

func (q queue) Swap(a, b int) {
	q[a], q[b] = q[b], q[a]
	q[a].place, q[b].place = a, b
}

func (q *queue) Push(item any) {
	w := item.(*waiter)
	w.place, *q = len(*q), append(*q, w)
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
