package series

import (
	"context"
	"errors"
	"fmt"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// runJob runs one search of a series as a job. As bnb.Solve does, it returns the best team so far when ctx ends.
func runJob(ctx context.Context, c *client.Client, in *problem.Instance, o Options) (*problem.Result, error) {
	job, err := submit(ctx, c, in, o)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if job.ID == "" {
		return bnb.Unknown(bnb.Stopped(ctx)), nil
	}
	if o.Submitted != nil {
		o.Submitted(job)
	}
	_, err = c.Watch(ctx, job.ID, client.Watcher{Note: o.Watcher.Note, Status: func(status client.Status) {
		if progress, hasTeam := status.Progress(); hasTeam && o.Progress != nil {
			o.Progress(progress)
		}
		if job = status; o.Watcher.Status != nil {
			o.Watcher.Status(status)
		}
	}})
	switch _, limited := ctx.Deadline(); {
	case err != nil && ctx.Err() == nil:
		return nil, err
	case job.State == "failed" || job.State == "cancelled":
		if job.Note != "" {
			job.State += " (" + text.Safe(job.Note) + ")"
		}
		return nil, fmt.Errorf("job %s is %s; the same command goes on with the series", job.ID, job.State)
	case job.StopReason == problem.StopTimeLimit && limited:
		<-ctx.Done() // the coordinator's clock is ahead, and the series must see the deadline pass too
	case errors.Is(ctx.Err(), context.Canceled) && o.Watcher.Note != nil:
		o.Watcher.Note(fmt.Sprintf("job %s goes on, and the same command goes on with the series; stop it with: muster cancel %[1]s", job.ID))
	}
	return fetchResult(ctx, c, job.ID, o.Watcher.Note)
}

// submit makes or finds the job, and then gives it ctx's deadline, so that it stops by then even if this process dies.
// The deadline is not submitted with the job, since it would go into the ID, and a repeat has another deadline.
func submit(ctx context.Context, c *client.Client, in *problem.Instance, o Options) (job client.Status, err error) {
	o.Job.Limits = client.Limits{}
	deadline, _ := ctx.Deadline()
	err = api.Poll(ctx, o.Watcher.Note, func() (done bool, err error) {
		if job.ID == "" {
			job, err = c.Submit(ctx, in, o.Job)
		}
		if err == nil {
			err = extend(ctx, c, job.ID, client.Limits{Until: deadline})
		}
		return err == nil, err
	})
	return job, err
}

// extend lets a job go on under new limits, unless it has reached its target. A coordinator of an earlier release has
// no route to extend a job, and is asked to resume it instead.
func extend(ctx context.Context, c *client.Client, id string, limits client.Limits) error {
	_, err := c.Control(ctx, id, "extend", limits)
	if refusal, refused := errors.AsType[*api.Error](err); refused && refusal.Code == api.NotFound {
		var job client.Status
		if job, err = c.Status(ctx, id, 0); err == nil && job.StopReason != problem.StopGap {
			_, err = c.Control(ctx, id, "resume", limits)
		}
	}
	return err
}

// fetchResult outlasts an outage while ctx lasts. Once ctx has ended, it asks one more time.
func fetchResult(ctx context.Context, c *client.Client, id string, note func(string)) (result *problem.Result, err error) {
	err = api.Poll(ctx, note, func() (done bool, err error) {
		result, err = c.Result(ctx, id)
		return err == nil, err
	})
	if err != nil && ctx.Err() != nil {
		return c.Result(context.WithoutCancel(ctx), id)
	}
	return result, err
}
