package leader

import (
	"fmt"
	"sync"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
)

// deliverNotices posts the ending of each job that asks for it, at least once. What is owed is in the ledger, so the next
// leader goes on with it.
func (t *Term) deliverNotices() {
	const mostAtOnce = 16
	var (
		inHand   sync.Map // by job
		couriers sync.WaitGroup
	)
	defer couriers.Wait()
	for slots := make(chan struct{}, mostAtOnce); t.sleep(time.Second / 4); {
		t.Read(func(l *ledger.Ledger) {
			for _, job := range l.Jobs {
				if !job.OwesNotice() {
					continue
				}
				if _, taken := inHand.LoadOrStore(job.ID, true); !taken {
					couriers.Go(func() {
						defer inHand.Delete(job.ID)
						for pause := time.Second; t.tryNotice(job.ID, slots) && t.sleep(pause); {
							pause = min(2*pause, 5*time.Minute)
						}
					})
				}
			}
		})
	}
}

// tryNotice reports whether to try again.
func (t *Term) tryNotice(id string, slots chan struct{}) (again bool) {
	const giveUpAfter = 24 * time.Hour
	slots <- struct{}{}
	defer func() { <-slots }()
	var (
		address string
		status  client.Status
		outcome = ledger.Notified{Job: id}
	)
	_ = t.view(id, func(job *ledger.Job) { // a job that is gone owes nothing
		if job.OwesNotice() {
			address, status, outcome.Stopped = job.Notify, t.status(job), job.Stopped
		}
	})
	if status.Notice = ""; address == "" {
		return false
	}
	again, err := t.Notify.Post(t.ctx, address, fmt.Sprint(id, "-", outcome.Stopped.UnixMilli()), status)
	if t.ctx.Err() != nil {
		return false
	}
	if again = again && time.Since(outcome.Stopped) < giveUpAfter; err != nil {
		t.Log.Warn("a job's notice was not taken", "job", id, "error", err, "retrying", again)
		outcome.Failure = err.Error()
	}
	return again || t.apply(ledger.Command{Notified: &outcome}) != nil
}

// noticeOf words how a job's notice fares.
func noticeOf(job *ledger.Job) string {
	switch {
	case job.Notify == "":
		return ""
	case !job.Ended() || job.OwesNotice():
		return "pending"
	case job.Notified.Failure != "":
		return "failed: " + job.Notified.Failure
	}
	return "sent"
}
