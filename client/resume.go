package client

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// suggestResume points out an earlier job that stopped short of a proof, and that differs from the new job only in
// its time limit, deadline or gap. Resuming that job keeps its work, which the new one does all over again.
func suggestResume(sameName []Status, in *problem.Instance, o Options, newID string, note func(string)) error {
	const mostJobs = 20
	stopped := slices.DeleteFunc(slices.Clone(sameName), func(job Status) bool {
		return job.State != "done" || job.StopReason == problem.StopProved || job.Objective == nil
	})
	stopped = stopped[max(0, len(stopped)-mostJobs):]
	// A status does not say what the job's gap was, so the usual ones are tried: 0.01%, 0.02%, ... 0.99%, 1%, 1.1%, ... 99%.
	gaps := []float64{o.Gap}
	for digits := range 100 {
		gaps = append(gaps, float64(digits)/1e2, float64(digits)/1e3, float64(digits)/1e4)
	}
	var candidates []Options
	for _, job := range stopped {
		options := o
		options.Limits = Limits{TimeLimit: timeLimitOf(job), Until: job.Until}
		for _, options.Gap = range gaps {
			candidates = append(candidates, options)
		}
	}
	jobs, err := Find(stopped, in, candidates...)
	if len(jobs) == 0 {
		return err
	}
	furthest := slices.MaxFunc(jobs, func(a, b Status) int { return cmp.Compare(a.Seconds, b.Seconds) })
	note(fmt.Sprintf("job %s starts from nothing, but job %s has worked on the same instance (%s). To go on from there instead:\n  muster cancel %[1]s\n  %[4]s",
		newID, furthest.ID, furthest.Note, resumeCommand(furthest, o.Limits)))
	return nil
}

func timeLimitOf(job Status) time.Duration {
	return time.Duration(math.Round(job.TimeLimit * float64(time.Second)))
}

// resumeCommand returns the command that gives a stopped job the new job's limits. The time limit of resume counts
// from where the job stopped, so a limit that the job has used up is taken off.
func resumeCommand(job Status, limits Limits) string {
	command := "muster resume " + job.ID
	if more := limits.TimeLimit; more > 0 {
		if used := timeLimitOf(job); used < more && job.StopReason == problem.StopTimeLimit && job.Until.IsZero() {
			more -= used
		}
		command += " --time-limit " + more.String()
	}
	if until := limits.Until; !until.IsZero() {
		command += " --until " + api.DeadlineText(until.Local())
	}
	return command
}
