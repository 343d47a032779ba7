package client

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/internal/api"
)

// Watcher is told what happens while a client waits. Both functions are optional, and are called on the goroutine that waits.
type Watcher struct {
	// Status is called with each status that is fetched, a few times a second for each job.
	Status func(Status)
	// Note is called with a line for people, such as that a job has no worker or that no coordinator answers. It is worded
	// for the muster command, and the wording may change.
	Note func(string)
}

func (w Watcher) status(s Status) {
	if w.Status != nil {
		w.Status(s)
	}
}

func (w Watcher) note(line string) {
	if w.Note != nil {
		w.Note(line)
	}
}

// Watch is [Client.Wait] with reports on the way. If ctx ends first, it returns the last status that it saw, if any, and
// ctx's error. The job then goes on.
func (c *Client) Watch(ctx context.Context, id string, w Watcher) (last Status, err error) {
	const interval = 200 * time.Millisecond
	lastNote := ""
	err = api.Poll(ctx, w.Note, func() (bool, error) {
		status, err := c.Status(ctx, id, interval)
		if err != nil {
			return false, err
		}
		note := status.Note
		if status.State == "paused" {
			note = "the job is paused; muster resume " + id + " goes on with it"
			time.Sleep(interval) // the coordinator answers at once for a job that is not active
		}
		if note != "" && note != lastNote && !status.Ended() {
			w.note(note)
		}
		w.status(status)
		last, lastNote = status, note
		return status.Ended(), nil
	})
	return last, err
}

// Collect waits for many jobs, with one request for all of them a few times a second, and outlasts any outage. It calls
// collect for each job as soon as that has ended, and returns the jobs' last statuses in the order given.
//
// Typically collect fetches the job's [Client.Result], under the context that it is passed. If it returns the error of a
// cluster that does not answer, it is called again later. Any other error ends the wait. A job that has been deleted is
// not passed to collect, and is returned as failed.
//
// When ctx ends, Collect asks the cluster once more and calls collect for the jobs that are left, so that their best
// teams so far can be fetched. That is no error, and those jobs go on.
func (c *Client) Collect(ctx context.Context, jobs []Status, w Watcher, collect func(context.Context, Status) error) ([]Status, error) {
	const interval = 300 * time.Millisecond
	all := collector{
		client: c, watcher: w, collect: collect,
		jobs: slices.Clone(jobs), collected: make([]bool, len(jobs)), lastNote: make([]string, len(jobs)),
	}
	err := api.Poll(ctx, w.Note, func() (bool, error) {
		err := all.round(ctx, false)
		done := !slices.Contains(all.collected, false)
		if !done && err == nil {
			time.Sleep(interval)
		}
		return done && err == nil, err
	})
	if err != nil && ctx.Err() != nil {
		w.note("the other jobs go on; the same command waits for them again")
		err = all.round(context.WithoutCancel(ctx), true)
	}
	return all.jobs, err
}

// collector is one call of Collect. Its slices have an entry for each job.
type collector struct {
	client  *Client
	watcher Watcher
	collect func(context.Context, Status) error

	jobs      []Status
	collected []bool
	lastNote  []string
}

// round lists the cluster's jobs once, and collects each awaited job that has ended. With evenIfActive it collects the rest too.
func (c *collector) round(ctx context.Context, evenIfActive bool) error {
	listed, err := c.client.Jobs(ctx)
	if err != nil {
		return err
	}
	for k := range c.jobs {
		if c.collected[k] {
			continue
		}
		job := &c.jobs[k]
		at := slices.IndexFunc(listed, func(s Status) bool { return s.ID == job.ID })
		if at < 0 {
			job.State, job.Note, c.collected[k] = "failed", api.DeletedNote, true
			continue
		}
		// Without workers every job says so. Only the cluster's newest job is quoted, so that it is said once.
		if *job = listed[at]; job.Note != c.lastNote[k] && strings.Contains(job.Note, "no worker") && at == len(listed)-1 {
			c.watcher.note(job.Note)
		}
		c.lastNote[k] = job.Note
		if c.watcher.status(*job); job.Ended() || evenIfActive {
			if err := c.collect(ctx, *job); err != nil {
				return err
			}
			c.collected[k] = true
		}
	}
	return nil
}
