package leader

import (
	"slices"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
)

// keepTime turns timeouts and deadlines into commands, until the term ends. A command that fails is due again at the next tick.
func (t *Term) keepTime() {
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for last, tidied := time.Now(), time.Now(); ; last = time.Now() {
		select {
		case <-t.ctx.Done():
			return
		case <-ticker.C:
		}
		// A worker's silence proves nothing if this node was itself stalled or cut off from NATS.
		if time.Since(last) > time.Second || !t.conn.IsConnected() {
			t.workers.resetTimers()
		}
		for _, worker := range t.workers.silentFor(t.LeaseTimeout) {
			t.Log.Warn("worker is silent", "worker", worker)
			t.releaseWorker(ledger.Release{Worker: worker, Lost: true})
		}
		var due []ledger.Command
		t.Read(func(l *ledger.Ledger) {
			if due = append(t.attendanceDue(l), t.limitsDue(l)...); time.Since(tidied) > min(time.Minute, max(t.Retention, time.Second)) {
				due, tidied = append(due, t.tidyingDue(l)...), time.Now()
			}
		})
		if t.demand.due(time.Now()) {
			t.Scale(0)
		}
		for _, command := range due {
			_ = t.apply(command)
		}
	}
}

// attendanceDue stops the clocks of jobs whose holders have all missed three heartbeats, so that waiting for a lease to expire
// is not running time. If the set of such jobs has changed, it returns a command that records the time until now under the old
// set.
func (t *Term) attendanceDue(l *ledger.Ledger) []ledger.Command {
	var unattended []string
	since := time.Now().Add(-3 * t.beatEvery())
	for _, job := range l.Queue() {
		if len(job.Holds) > 0 && !t.workers.heardAny(job.Holds, since) {
			unattended = append(unattended, job.ID)
		}
	}
	t.clock.Lock()
	defer t.clock.Unlock()
	before := t.unattended
	if t.unattended = unattended; slices.Equal(before, unattended) {
		return nil
	}
	return []ledger.Command{{Unattended: before}}
}

// beatEvery returns the time between a worker's heartbeats. It keeps a large cluster to about a thousand a second, as long as
// five of them fit in the lease timeout.
func (t *Term) beatEvery() time.Duration {
	return max(min(time.Duration(t.workers.size())*time.Millisecond, t.LeaseTimeout/5), protocol.ShortestBeat)
}

// limitsDue returns the commands that stop jobs at their deadlines, and that keep their running time current.
func (t *Term) limitsDue(l *ledger.Ledger) (due []ledger.Command) {
	now, tick := time.Now(), false
	for _, job := range l.Queue() {
		passed := t.unrecorded(job)
		tick = tick || passed > 0 && (job.OutOfTime(passed) || passed > time.Second)
		if job.Overdue(now) {
			due = append(due, ledger.Command{Control: &ledger.Control{Job: job.ID, Action: ledger.Deadline}})
		}
	}
	if tick {
		due = append(due, ledger.Command{})
	}
	return due
}

// tidyingDue returns the commands that delete jobs past their retention, and abandoned uploads.
func (t *Term) tidyingDue(l *ledger.Ledger) (due []ledger.Command) {
	for _, job := range l.Jobs {
		if t.Retention > 0 && job.Ended() && !job.OwesNotice() && time.Since(job.Stopped) > t.Retention {
			due = append(due, ledger.Command{Control: &ledger.Control{Job: job.ID, Action: ledger.Expire}})
		}
	}
	if len(l.Abandoned(time.Now())) > 0 {
		due = append(due, ledger.Command{Sweep: true})
	}
	return due
}
