package batch

// This file decides what a submit does about the jobs of earlier runs: collect them, or point to muster resume.

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	mathrand "math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/problem"
)

var errTooLate = errors.New("the file as it is now has no job with that deadline and these flags")

// place returns the job for an instance: one that an earlier run of the same command made, or else a new one.
func (s *Submitter) place(in *problem.Instance) (job client.Status, err error) {
	namesakes, err := s.namesakes()
	if err != nil {
		return job, err
	}
	options := s.Options
	if s.Again {
		if options.Key, err = s.unusedKey(in, namesakes); err != nil {
			return job, err
		}
		return s.Client.Submit(s.Cmd.Context(), in, options)
	}
	last, err := s.lastRun(in, namesakes)
	if err != nil {
		return job, err
	}
	if last != nil {
		deadline, now := s.Until.After(last.Submitted), time.Now()
		switch {
		case deadline.After(now):
			if last.State != "cancelled" && last.State != "failed" {
				return *last, nil
			}
		case s.Until.Passed || options.Key != "" || s.isMorningAfter(last.Submitted, deadline, now):
			if s.collecting++; s.collecting == 1 {
				s.Display.Note("the deadline %s has passed, so this collects the jobs that were submitted for it; --again starts anew", dated(deadline))
			}
			return *last, nil
		case now.Sub(deadline) < 24*time.Hour && !s.namedLastRun:
			s.namedLastRun = true
			s.Display.Note("this starts a new run; to collect the last one instead, give --until %s", dated(deadline))
		}
	}
	if s.Until.Passed {
		return job, fmt.Errorf("the deadline %s has passed, and %w", dated(s.Until.Time), errTooLate)
	}
	if job, err = s.Client.Submit(s.Cmd.Context(), in, options); err != nil {
		return job, err
	}
	if !slices.ContainsFunc(namesakes, func(earlier client.Status) bool { return earlier.ID == job.ID }) {
		err = s.suggestResume(in, namesakes, job.ID)
	}
	return job, err
}

// isMorningAfter reports whether a command without --key comes to collect a run whose deadline has passed, and not to
// start the next night's. A daily schedule repeats after 24 hours, or after 23 when the clocks go forward, so the run
// must be younger than that, with an hour to spare. From 12 hours after the deadline, the next deadline is the nearer one.
func (s *Submitter) isMorningAfter(submitted, deadline, now time.Time) bool {
	// A batch is as old as its median job, so that a file that was added at another hour goes with the rest.
	var times []time.Time
	for _, path := range s.paths {
		for _, job := range slices.Backward(s.earlier[filepath.Base(path)]) {
			if job.Until.Equal(deadline) {
				times = append(times, job.Submitted)
				break
			}
		}
	}
	if slices.SortFunc(times, time.Time.Compare); len(times) > 0 {
		submitted = times[len(times)/2]
	}
	return now.Sub(submitted) < 22*time.Hour && now.Sub(deadline) < 12*time.Hour
}

// dated words a time so that --until takes it.
func dated(t time.Time) string { return strings.TrimSuffix(t.Format("2006-01-02T15:04:05"), ":00") }

// namesakes returns the jobs that have the name of the file being sent, oldest first. It lists the cluster's jobs only once.
func (s *Submitter) namesakes() ([]client.Status, error) {
	if s.earlier == nil {
		jobs, err := s.Client.Jobs(s.Cmd.Context())
		if err != nil {
			return nil, err
		}
		s.earlier = map[string][]client.Status{}
		for _, job := range jobs {
			s.earlier[job.Name] = append(s.earlier[job.Name], job)
		}
	}
	return s.earlier[s.Options.Name], nil
}

// lastRun returns the newest job that the same command made of the instance, on any day and with or without --again.
// It returns nil if there is none, or if the command has no --until.
func (s *Submitter) lastRun(in *problem.Instance, namesakes []client.Status) (*client.Status, error) {
	if s.Until.Time.IsZero() {
		return nil, nil
	}
	deadlines := []time.Time{s.Until.Time}
	for _, job := range namesakes {
		// The coordinator's clock may differ from this machine's, and a job is submitted some time after its command began.
		for _, began := range []time.Time{job.Submitted, job.Submitted.Add(-time.Hour)} {
			if deadline := s.Until.After(began); !slices.ContainsFunc(deadlines, deadline.Equal) {
				deadlines = append(deadlines, deadline)
			}
		}
	}
	var candidates []client.Options
	for _, deadline := range deadlines {
		options := s.Options
		options.Until = deadline
		candidates = append(candidates, options)
		for number := range againKeys {
			options.Key = againKey(s.Options.Key, number)
			candidates = append(candidates, options)
		}
	}
	jobs, err := client.Find(namesakes, in, candidates...)
	if len(jobs) == 0 {
		return nil, err
	}
	return &jobs[len(jobs)-1], nil
}

// With a deadline, --again draws its key from this many, so that a later command can try them all and find the job.
const againKeys = 128

func againKey(key string, number int) string { return fmt.Sprintf("%s again %d", key, number) }

// unusedKey returns a key for --again, with which the instance has no job yet.
func (s *Submitter) unusedKey(in *problem.Instance, namesakes []client.Status) (string, error) {
	if options := s.Options; !options.Until.IsZero() {
		for _, number := range mathrand.Perm(againKeys) {
			options.Key = againKey(s.Options.Key, number)
			if jobs, err := client.Find(namesakes, in, options); len(jobs) == 0 {
				return options.Key, err
			}
		}
	}
	return rand.Text(), nil
}

// suggestResume points out an earlier job that stopped short of a proof, and that differs from the new job only in
// its time limit, deadline or gap. Resuming that job keeps its work, which the new one does all over again.
func (s *Submitter) suggestResume(in *problem.Instance, namesakes []client.Status, newID string) error {
	const mostJobs = 20
	stopped := slices.DeleteFunc(slices.Clone(namesakes), func(job client.Status) bool {
		return job.State != "done" || job.StopReason == problem.StopProved || job.Objective == nil
	})
	stopped = stopped[max(0, len(stopped)-mostJobs):]
	// A status does not say what the job's gap was, so the usual ones are tried: 0.01%, 0.02%, ... 0.99%, 1%, 1.1%, ... 99%.
	gaps := []float64{s.Options.Gap}
	for digits := range 100 {
		gaps = append(gaps, float64(digits)/1e2, float64(digits)/1e3, float64(digits)/1e4)
	}
	var candidates []client.Options
	for _, job := range stopped {
		options := s.Options
		options.Limits = client.Limits{TimeLimit: timeLimitOf(job), Until: job.Until}
		for _, options.Gap = range gaps {
			candidates = append(candidates, options)
		}
	}
	jobs, err := client.Find(stopped, in, candidates...)
	if len(jobs) == 0 {
		return err
	}
	furthest := slices.MaxFunc(jobs, func(a, b client.Status) int { return cmp.Compare(a.Seconds, b.Seconds) })
	s.Display.Note("job %s starts from nothing, but job %s has worked on the same instance (%s). To go on from there instead:\n  muster cancel %[1]s\n  %[4]s",
		newID, furthest.ID, furthest.Note, s.resumeCommand(furthest))
	return nil
}

func timeLimitOf(job client.Status) time.Duration {
	return time.Duration(math.Round(job.TimeLimit * float64(time.Second)))
}

// resumeCommand returns the command that gives a stopped job this submit's limits. The time limit of resume counts
// from where the job stopped, so a limit that the job has used up is taken off.
func (s *Submitter) resumeCommand(job client.Status) string {
	command := "muster resume " + job.ID
	if more := s.Options.TimeLimit; more > 0 {
		if used := timeLimitOf(job); used < more && job.StopReason == problem.StopTimeLimit && job.Until.IsZero() {
			more -= used
		}
		command += " --time-limit " + more.String()
	}
	if until := s.Options.Until; !until.IsZero() {
		command += " --until " + dated(until.Local())
	}
	return command
}
