package ledger

import "time"

// Demand returns how many threads the active jobs can put to use. It is 0 only if there is no such job.
func (l *Ledger) Demand() (threads int) {
	for _, job := range l.queue {
		threads += job.demand(l.Now)
	}
	return threads
}

// demand is the least of three limits: the branches that exist to be shared, what the job has shown to be worth
// by the work already spent on it, and how many threads the work left would keep busy for a pod's start-up.
func (j *Job) demand(now time.Time) int {
	const earnsAThread, startUp = 5 * time.Second, 15 * time.Second
	if j.Book == nil {
		return 1
	}
	explored := max(j.Book.Summary().Explored, 1e-9)
	left := j.Served.Seconds() * (1 - explored) / explored // at its pace so far
	threads := min(j.Book.Branches(), 1+int(j.Served/earnsAThread), 1+int(min(left/startUp.Seconds(), 1e9)))
	if j.OutOfTime(startUp) || j.Overdue(now.Add(startUp)) {
		threads = min(threads, j.threads())
	}
	return max(threads, 1)
}
