package ledger

import "time"

// Demand returns how many threads the active jobs can put to use. It is 0 only if there is no such job.
func (l *Ledger) Demand() (threads int) {
	for _, job := range l.queue {
		threads += job.demand(l.Now)
	}
	return threads
}

// demand returns how many threads the job can put to use. That is the least of three limits:
//
//   - the branches into which its tree can be split now;
//   - one thread for every 5 s of work that it has had, so that a job first shows itself to be hard;
//   - the threads that its remaining work would keep busy for 15 s, which is about what a new worker takes to start.
//
// A job that will reach a limit before a new worker has started asks for no more threads than it has.
func (j *Job) demand(now time.Time) int {
	const earnsAThread, startUp = 5 * time.Second, 15 * time.Second
	if j.Book == nil {
		return 1
	}
	explored := max(j.Book.Summary().Explored, 1e-9)
	left := j.Served.Seconds() * (1 - explored) / explored // seconds of one thread, at the job's pace so far
	threads := min(j.Book.Branches(), 1+int(j.Served/earnsAThread), 1+int(min(left/startUp.Seconds(), 1e9)))
	if j.OutOfTime(startUp) || j.Overdue(now.Add(startUp)) {
		threads = min(threads, j.threads())
	}
	return max(threads, 1)
}
