package leader

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/coordinator/internal/notify"
)

// noticeKey names the notice of one ending of a job, and is its Idempotency-Key. A job that is resumed ends again, under
// another key.
func noticeKey(job *ledger.Job) string { return fmt.Sprint(job.ID, "-", job.Stopped.UnixMilli()) }

// deliverNotices posts the ending of each job that asks for it, at least once. The ledger records which notices are still owed,
// so the next leader goes on with them.
func (t *Term) deliverNotices() {
	var deliveries sync.WaitGroup
	defer deliveries.Wait()
	for t.sleep(time.Second / 4) {
		t.Read(func(l *ledger.Ledger) {
			for _, job := range l.Jobs {
				if !job.OwesNotice() {
					continue
				}
				key := noticeKey(job)
				if _, underWay := t.notices.LoadOrStore(key, ""); !underWay {
					address, ending := job.Notify, ledger.Notified{Job: job.ID, Stopped: job.Stopped}
					deliveries.Go(func() {
						defer t.notices.Delete(key)
						t.deliverNotice(address, key, ending)
					})
				}
			}
		})
	}
}

// deliverNotice posts one notice until it is taken or given up, and records which in the ledger. It returns early if the
// term ends, or if the job is resumed or deleted.
func (t *Term) deliverNotice(address, key string, ending ledger.Notified) {
	var owed bool
	body := func() (value any, wanted bool) {
		_ = t.view(ending.Job, func(job *ledger.Job) { // a job that is gone owes nothing
			status := t.status(job)
			status.Notice, status.NoticeError = "", ""
			value, wanted = status, job.OwesNotice() && noticeKey(job) == key
		})
		owed = wanted
		return value, wanted
	}
	deadline := ending.Stopped.Add(notify.GiveUpAfter)
	for pause := time.Second; ; pause = min(2*pause, 5*time.Minute) {
		owed = true
		err := t.Notify.Post(t.ctx, address, key, body)
		if t.ctx.Err() != nil || !owed {
			return
		}
		failure, again := errors.AsType[*notify.Temporary](err)
		again = again && time.Now().Before(deadline) && failure.NotBefore.Before(deadline)
		wait := pause
		if ending.Failure = ""; err != nil {
			t.Log.Warn("a job's notice was not taken", "job", ending.Job, "error", err, "retrying", again)
			ending.Failure = err.Error()
		}
		if again {
			t.notices.Store(key, ending.Failure)
			wait = max(pause, time.Until(failure.NotBefore))
		} else if t.apply(ledger.Command{Notified: new(ending)}) == nil {
			return
		}
		if !t.sleep(wait) {
			return
		}
	}
}

// noticeOf returns the state of a job's notice as a status shows it and, while the notice is being retried, why the last try
// failed.
func (t *Term) noticeOf(job *ledger.Job) (state, lastError string) {
	switch {
	case job.Notify == "":
		return "", ""
	case !job.Ended():
		return "pending", ""
	case job.OwesNotice():
		stored, _ := t.notices.Load(noticeKey(job))
		lastError, _ = stored.(string)
		return "pending", lastError
	case job.Notified.Failure != "":
		return "failed: " + job.Notified.Failure, ""
	}
	return "sent", ""
}
