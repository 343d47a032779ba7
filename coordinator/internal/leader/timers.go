package leader

import (
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// keepTime turns what the clocks say into commands. One that fails is due again at the next tick.
func (t *Term) keepTime() {
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for last, tidied := time.Now(), time.Now(); ; last = time.Now() {
		select {
		case <-t.ctx.Done():
			return
		case <-ticker.C:
		}
		// Silence proves nothing if it is this node that was stalled or cut off.
		if time.Since(last) > time.Second || !t.conn.IsConnected() {
			t.roll.excuse()
		}
		for _, worker := range t.roll.silentFor(t.LeaseTimeout) {
			t.Log.Warn("worker is silent", "worker", worker)
			t.dismiss(ledger.Release{Worker: worker, Lost: true})
		}
		var due []ledger.Command
		t.Read(func(l *ledger.Ledger) {
			if due = t.limitsDue(l); time.Since(tidied) > min(time.Minute, max(t.Retention, time.Second)) {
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

// limitsDue returns the commands that stop jobs at their deadlines, and that keep their running time current.
func (t *Term) limitsDue(l *ledger.Ledger) (due []ledger.Command) {
	passed, now, tick := t.sinceLastCommand(), time.Now(), false
	for _, job := range l.Queue() {
		tick = tick || len(job.Holds) > 0 && (job.OutOfTime(passed) || passed > time.Second)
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
		if t.Retention > 0 && job.Ended() && time.Since(job.Stopped) > t.Retention {
			due = append(due, ledger.Command{Control: &ledger.Control{Job: job.ID, Action: ledger.Expire}})
		}
	}
	if len(l.Abandoned(time.Now())) > 0 {
		due = append(due, ledger.Command{Sweep: true})
	}
	return due
}
