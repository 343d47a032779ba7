package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/muster/muster/internal/protocol"
)

// Dispatcher decides which holders to call between their syncs: an idle one for each open subtree, and for each
// that is still idle, a busy one to split. Calling all would swamp the leader of a large cluster.
//
// It lives in the leader's memory and is no part of the ledger. A call counts until its holder next syncs, which
// it does soon even if the call is lost. The zero value is ready.
type Dispatcher struct {
	idle          []protocol.Holder // not called
	woken, nudged map[protocol.Holder]bool
}

// mostNudged keeps the leader's queue short in the tail of a tree, where every split yields only crumbs.
const mostNudged = 32

// Heard notes a holder's sync, and whether it now waits for a lease.
func (d *Dispatcher) Heard(holder protocol.Holder, waits bool) {
	delete(d.woken, holder)
	delete(d.nudged, holder)
	if d.idle = slices.DeleteFunc(d.idle, only(holder)); waits {
		d.idle = append(d.idle, holder)
	}
}

// Forget drops a worker that is gone.
func (d *Dispatcher) Forget(worker string) {
	d.idle = slices.DeleteFunc(d.idle, func(h protocol.Holder) bool { return h.Worker == worker })
	for _, called := range []map[protocol.Holder]bool{d.woken, d.nudged} {
		maps.DeleteFunc(called, func(h protocol.Holder, _ bool) bool { return h.Worker == worker })
	}
}

// Calls returns the calls that are now due.
func (d *Dispatcher) Calls(l *Ledger) (calls []protocol.Call) {
	if d.woken == nil {
		d.woken, d.nudged = map[protocol.Holder]bool{}, map[protocol.Holder]bool{}
	}
	open := 0
	for _, job := range l.queue {
		open += job.Open()
	}
	for len(d.woken) < open && len(d.idle) > 0 {
		holder := d.idle[len(d.idle)-1]
		d.idle, d.woken[holder], calls = d.idle[:len(d.idle)-1], true, append(calls, protocol.Call{Holder: holder})
	}
	for _, job := range l.queue {
		for _, holder := range d.largest(job, min(len(d.idle), mostNudged)-len(d.nudged)) {
			d.nudged[holder], calls = true, append(calls, protocol.Call{Holder: holder, Split: true})
		}
	}
	return calls
}

// largest returns at most so many holders that have not been asked to split, those with most of the tree first.
func (d *Dispatcher) largest(job *Job, count int) (holders []protocol.Holder) {
	if count <= 0 || job.Book == nil {
		return nil
	}
	type held struct {
		protocol.Holder
		share float64
	}
	var all []held
	for k, h := range job.Holds { // in the order of the book's leases
		if !d.nudged[h.Holder] {
			all = append(all, held{h.Holder, job.Book.Leases[k].Subtree.Share()})
		}
	}
	slices.SortFunc(all, func(a, b held) int { return cmp.Compare(b.share, a.share) })
	for _, h := range all[:min(count, len(all))] {
		holders = append(holders, h.Holder)
	}
	return holders
}
