package ledger

import "time"

// Notified records that the notice of a job's ending was posted, or was given up. A job that is resumed ends again, and then
// owes another notice.
type Notified struct {
	Job     string    `json:"job"`
	Stopped time.Time `json:"stopped"`           // when the job ended, which tells its endings apart
	Failure string    `json:"failure,omitempty"` // why it was given up
}

// OwesNotice reports whether the job has ended, and that is still to be posted.
func (j *Job) OwesNotice() bool {
	return j.Notify != "" && j.Ended() && !j.Notified.Stopped.Equal(j.Stopped)
}

// restored sets the time at which a job from a backup stopped to now, so that it is kept for a full retention period. That is
// no new ending, so a notice that was posted is not owed again.
func (j *Job) restored(now time.Time) {
	if !j.OwesNotice() && j.Notify != "" && j.Ended() {
		j.Notified.Stopped = now
	}
	j.Stopped = now
}
