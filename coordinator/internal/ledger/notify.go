package ledger

import "time"

// Notified records how the notice of one ending of a job fared. A job that is resumed ends again, and owes another.
type Notified struct {
	Job     string    `json:"job"`
	Stopped time.Time `json:"stopped"`           // names the ending
	Failure string    `json:"failure,omitempty"` // why it was given up
}

// OwesNotice reports whether the job has ended, and that is still to be posted.
func (j *Job) OwesNotice() bool {
	return j.Notify != "" && j.Ended() && !j.Notified.Stopped.Equal(j.Stopped)
}

// restored starts a job's retention afresh, which is no new ending.
func (j *Job) restored(now time.Time) {
	if !j.OwesNotice() && j.Notify != "" && j.Ended() {
		j.Notified.Stopped = now
	}
	j.Stopped = now
}
