package ledger

import (
	"math"
	"time"
)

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
	threads = max(threads, j.demandToImprove())
	if j.OutOfTime(startUp) || j.Overdue(now.Add(startUp)) {
		threads = min(threads, j.threads())
	}
	return max(threads, 1)
}

// demandToImprove returns how many threads can narrow the gap of the job's parts that are out of reach of a proof. A job earns them
// over its first minutes: 16 after one minute, and 400 after five. It gives them up once its gap has stood still for a minute and
// for half as long as it took to get there: after twice that wait it asks for a quarter of them.
func (j *Job) demandToImprove() int {
	const earning, leastPatience = 15 * time.Second, time.Minute
	var lastGain time.Duration
	if len(j.History) > 0 {
		lastGain = time.Duration(j.History[len(j.History)-1].Millis) * time.Millisecond
	}
	earned := math.Pow(j.Running.Seconds()/earning.Seconds(), 2)
	patience := max(leastPatience, lastGain/2)
	fresh := math.Pow(patience.Seconds()/max(patience, j.Running-lastGain).Seconds(), 2)
	return int(math.Ceil(min(earned, float64(j.Book.Crew())) * fresh))
}
