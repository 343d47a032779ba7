package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"slices"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// ErrTooLate says that a batch's deadline has passed, and that an instance has no earlier job to collect.
var ErrTooLate = errors.New("the file as it is now has no job with that deadline and these flags")

// Batch is one run of a program that submits instances on a schedule, such as every night. It finds the jobs of the
// program's earlier runs, even where those had another deadline. It is for one goroutine, and only Client must be set.
type Batch struct {
	Client *Client
	// Daily, if set, says that the deadline is a time of day. It returns the deadline of a run that began at the given time.
	Daily func(began time.Time) time.Time
	// Began is when this run began. Zero means at the first Submit.
	Began time.Time
	// Names are the Options.Name of all the run's instances. With them, Submit judges the last run's age by its
	// median job, so an instance that was added to that run at another hour is collected or solved anew with the rest.
	Names []string
	// Again asks for new jobs, even where the same were submitted before.
	Again bool
	// Note, if set, is called as [Watcher.Note] is. It is told when the run collects earlier jobs, or when one could be resumed.
	Note func(string)

	earlier                     map[string][]Status // the cluster's jobs before this run, by name and oldest first
	notedCollecting, notedStart bool                // each of these notes is given once
}

// Submit is [Client.Submit], except where o.Until is set, Again is not, and an earlier run made a job of the same instance with
// the same options, apart from a daily deadline's date. If the newest such job's own deadline is still ahead, Submit returns that
// job unless it was cancelled or has failed. If that deadline has passed, there are three cases in which Submit submits nothing,
// and returns the earlier job with collected set to true, so that the caller can fetch its result:
//
//   - o.Until itself had passed when this run began. An instance without an earlier job then gets [ErrTooLate].
//   - o.Key is set, which names the run.
//   - It is the morning after: under 12 hours since the deadline, and under 22 hours since the earlier run.
//
// o.ReadAs, the description of how the file was read, goes into the job's ID. If it is empty, Submit fills in a fixed text.
func (b *Batch) Submit(ctx context.Context, in *problem.Instance, o Options) (job Status, collected bool, err error) {
	if err := b.begin(ctx); err != nil {
		return job, false, err
	}
	o.ReadAs = cmp.Or(o.ReadAs, "built by a program") // Find needs one
	sameName := b.earlier[o.Name]
	if b.Again {
		if o.Key, err = unusedKey(sameName, in, o); err == nil {
			job, err = b.Client.Submit(ctx, in, o)
		}
		return job, false, err
	}
	last, err := b.lastRun(in, o)
	if err != nil {
		return job, false, err
	}
	passed := !o.Until.IsZero() && !o.Until.After(b.Began)
	if last != nil {
		deadline, now := b.deadlineOf(last.Submitted, o), time.Now()
		switch {
		case deadline.After(now):
			if !last.cancelledOrFailed() {
				return *last, false, nil
			}
		case passed || o.Key != "" || b.isMorningAfter(last.Submitted, deadline, now):
			b.noteOnce(&b.notedCollecting, "the deadline %s has passed, so this collects the jobs that were submitted for it; --again starts anew", deadline)
			return *last, true, nil
		case now.Sub(deadline) < 24*time.Hour:
			b.noteOnce(&b.notedStart, "this starts a new run; to collect the last one instead, give --until %s", deadline)
		}
	}
	if passed {
		return job, false, fmt.Errorf("the deadline %s has passed, and %w", api.DeadlineText(o.Until), ErrTooLate)
	}
	job, err = b.Client.Submit(ctx, in, o)
	if err == nil && b.Note != nil && !slices.ContainsFunc(sameName, func(earlier Status) bool { return earlier.ID == job.ID }) {
		err = suggestResume(sameName, in, o, job.ID, b.Note)
	}
	return job, false, err
}

// begin lists the cluster's jobs, the first time that it is called.
func (b *Batch) begin(ctx context.Context) (err error) {
	if b.Began.IsZero() {
		b.Began = time.Now()
	}
	if b.earlier == nil {
		b.earlier, err = b.Client.jobsByName(ctx)
	}
	return err
}

func (b *Batch) noteOnce(noted *bool, format string, deadline time.Time) {
	if !*noted && b.Note != nil {
		b.Note(fmt.Sprintf(format, api.DeadlineText(deadline)))
	}
	*noted = true
}

// deadlineOf returns the deadline of a run that began at the given time.
func (b *Batch) deadlineOf(began time.Time, o Options) time.Time {
	if b.Daily == nil {
		return o.Until
	}
	return b.Daily(began)
}

// isMorningAfter reports whether a run without a key comes to collect an earlier one whose deadline has passed, and not to
// start the next night's. A daily schedule repeats after 24 hours, or after 23 when the clocks go forward, so the earlier run
// must be younger than that, with an hour to spare. From 12 hours after the deadline, the next deadline is the nearer one.
func (b *Batch) isMorningAfter(submitted, deadline, now time.Time) bool {
	// A batch is as old as its median job, so that a file that was added at another hour goes with the rest.
	var times []time.Time
	for _, name := range b.Names {
		for _, job := range slices.Backward(b.earlier[name]) {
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

// lastRun returns the newest job that any run made of the instance with these options, on any day and with or without Again.
// It returns nil if there is none, or if the options have no deadline.
func (b *Batch) lastRun(in *problem.Instance, o Options) (*Status, error) {
	if o.Until.IsZero() {
		return nil, nil
	}
	deadlines := []time.Time{o.Until}
	for _, job := range b.earlier[o.Name] {
		// The coordinator's clock may differ from this machine's, and a job is submitted some time after its run began.
		for _, began := range []time.Time{job.Submitted, job.Submitted.Add(-time.Hour)} {
			if deadline := b.deadlineOf(began, o); !slices.ContainsFunc(deadlines, deadline.Equal) {
				deadlines = append(deadlines, deadline)
			}
		}
	}
	var candidates []Options
	for _, deadline := range deadlines {
		options := o
		options.Until = deadline
		candidates = append(candidates, options)
		for number := range againKeys {
			options.Key = againKey(o.Key, number)
			candidates = append(candidates, options)
		}
	}
	jobs, err := Find(b.earlier[o.Name], in, candidates...)
	if len(jobs) == 0 {
		return nil, err
	}
	return &jobs[len(jobs)-1], nil
}

// againKeys is the number of keys from which Again draws when there is a deadline. They are few, so that a later run
// can try them all and find the job.
const againKeys = 128

func againKey(key string, number int) string { return fmt.Sprintf("%s again %d", key, number) }

// unusedKey returns a key for Again, with which the instance has no job yet.
func unusedKey(sameName []Status, in *problem.Instance, o Options) (string, error) {
	if options := o; !options.Until.IsZero() {
		for _, number := range mathrand.Perm(againKeys) {
			options.Key = againKey(o.Key, number)
			if jobs, err := Find(sameName, in, options); len(jobs) == 0 {
				return options.Key, err
			}
		}
	}
	return rand.Text(), nil
}
