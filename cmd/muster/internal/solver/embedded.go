package solver

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

// onCluster runs a whole cluster in this process: a coordinator, its NATS server, and workers. It opens no port.
//
// The job is stored without a time limit or a gap, and both are watched from here. A later run on the same
// folder so goes on with the proof, whatever stopped this one.
func (o Options) onCluster(ctx context.Context, in *problem.Instance, progress func(bnb.Progress)) (result *problem.Result, err error) {
	node, err := coordinator.Start(coordinator.Config{DataDir: o.DataDir, LeaseTimeout: time.Hour})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, node.Close()) }()
	if err := node.AwaitReady(context.WithoutCancel(ctx)); err != nil {
		return nil, err
	}
	id, err := o.submit(node, in)
	if err != nil {
		return nil, err
	}
	stop := startWorkers(node, cmp.Or(o.Workers, o.Threads, runtime.GOMAXPROCS(0)))
	reason, err := o.watch(ctx, node, id, progress)
	if err := errors.Join(err, stop()); err != nil {
		return nil, err
	}
	if result, err = node.Queue().Result(id); err != nil {
		return nil, err
	}
	if result.StopReason == problem.StopRunning {
		result.StopReason = reason
	}
	return result, nil
}

// submit names the job after its content, so that the same instance finds its proof again.
func (o Options) submit(node *coordinator.Node, in *problem.Instance) (string, error) {
	content := sha256.New()
	if o.DataDir != "" {
		if err := format.WriteInstance(content, in); err != nil {
			return "", err
		}
	}
	key := fmt.Sprintf("%x %t %s", content.Sum(nil), in.AllowUnassigned, o.Job.Method)
	jobs, err := node.Queue().Jobs()
	if err != nil {
		return "", err
	}
	if len(jobs) > 0 {
		job := jobs[len(jobs)-1]
		if len(jobs) > 1 || job.ID != protocol.JobID(key) {
			return "", fmt.Errorf("%s holds the proof of another instance (%q), or of this one under other flags; "+
				"choose another --data-dir, or delete that one", o.DataDir, job.Name)
		}
		o.Display.Note("resuming the proof in %s, which has run for %.1f s", text.Safe(o.DataDir), job.Seconds)
		_, err := node.Queue().Control(job.ID, "resume", client.Limits{}) // it may have failed
		return job.ID, err
	}
	o.Job.Key, o.Job.Limits, o.Job.Gap = key, client.Limits{}, 0
	return node.Queue().SubmitTuned(in, o.Job, o.Off, o.Stats)
}

// watch reports progress until the job ends or there is a reason to stop it.
func (o Options) watch(ctx context.Context, node *coordinator.Node, id string, show func(bnb.Progress)) (problem.StopReason, error) {
	for {
		status, err := node.Queue().Status(ctx, id, 100*time.Millisecond)
		if err == nil && status.State == "failed" {
			err = errors.New(status.Note)
		}
		if err := errors.Join(err, context.Cause(node.Health())); err != nil {
			return "", err
		}
		if progress, hasTeam := status.Progress(); hasTeam {
			show(progress)
			if progress.Objective-progress.LowerBound <= o.Job.Gap*progress.Objective {
				return problem.StopGap, nil
			}
		}
		if !status.Active() || ctx.Err() != nil {
			return bnb.Stopped(ctx), nil //nolint:nilerr // the end of ctx is a reason to stop, not a failure
		}
	}
}

// startWorkers starts one-thread workers. Stopping them waits until they have handed back their work.
func startWorkers(node *coordinator.Node, count int) (stop func() error) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	errs := make([]error, count)
	for k := range count {
		running.Go(func() { errs[k] = worker.Run(ctx, worker.Config{Connect: node.Connect, Threads: 1}) })
	}
	return func() error {
		cancel()
		running.Wait()
		return errors.Join(errs...)
	}
}
