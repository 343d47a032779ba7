package solver

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/joboptions"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

// embedded is a whole cluster in this process: a coordinator, its NATS server, and workers. It opens no port.
// A job's key is a hash of its instance and question, so that the same command finds its proof again in the data folder.
type embedded struct {
	Options
	node *coordinator.Node
}

func (o Options) onCluster(ctx context.Context, in *problem.Instance, options bnb.Options) (result *problem.Result, err error) {
	node, err := coordinator.Start(coordinator.Config{DataDir: o.DataDir, LeaseTimeout: time.Hour})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, node.Close()) }()
	if err := node.AwaitReady(context.WithoutCancel(ctx)); err != nil {
		return nil, err
	}
	e := embedded{o, node}
	if e.Job.Key, err = e.checkFolder(in); err != nil {
		return nil, err
	}
	if !in.IsSeries() {
		return e.solve(ctx, in, options)
	}
	e.Job.ReadAs = protocol.JobID(e.Job.Key) // marks the jobs of this series
	options.Delegate = func(ctx context.Context, in *problem.Instance, options bnb.Options) (*problem.Result, error) {
		step := e
		step.Job.Key = e.keyOf(in, options.Target)
		return step.solve(ctx, in, options)
	}
	return bnb.Solve(ctx, in, options)
}

func (e embedded) keyOf(in *problem.Instance, target *float64) string {
	content := sha256.New()
	_ = format.WriteInstance(content, in) // writing to a hash cannot fail
	if in.HasQuestion() || target != nil {
		_ = json.NewEncoder(content).Encode([]any{in.Question, target})
	}
	return fmt.Sprintf("%x %t %s", content.Sum(nil), in.AllowUnassigned, e.Job.Method)
}

// checkFolder returns the key of an instance's job. It fails if the data folder holds the proof of another instance.
func (e embedded) checkFolder(in *problem.Instance) (key string, err error) {
	if e.DataDir == "" {
		return "", nil
	}
	key = e.keyOf(in, nil)
	jobs, err := e.node.Queue().Jobs()
	if err != nil || len(jobs) == 0 {
		return key, err
	}
	if bare, differs := protocol.InFormat1(in); differs && !in.HasQuestion() && jobs[0].ID != protocol.JobID(key) {
		key = e.keyOf(bare, nil)
	}
	seconds := 0.0
	for _, job := range jobs {
		if seconds += job.Seconds; job.ID != protocol.JobID(key) && job.ReadAs != protocol.JobID(key) {
			return "", fmt.Errorf("%s holds the proof of another instance (%q), or of this one under other flags; "+
				"choose another --data-dir, or delete that one", e.DataDir, job.Name)
		}
	}
	e.Display.Note("resuming the proof in %s, which has run for %.1f s", text.Safe(e.DataDir), seconds)
	return key, nil
}

// solve runs one job until it ends, ctx ends or the gap is reached. A job that has not ended is left paused, for a later run.
func (e embedded) solve(ctx context.Context, in *problem.Instance, options bnb.Options) (*problem.Result, error) {
	id, err := e.submit(ctx, in, options)
	if err != nil {
		return nil, err
	}
	stop := startWorkers(e.node, cmp.Or(e.Workers, e.Threads, runtime.GOMAXPROCS(0)))
	reason, err := e.watch(ctx, id, in.Keep == nil, options)
	if err := errors.Join(err, stop()); err != nil {
		return nil, err
	}
	_, _ = e.node.Queue().Control(id, "pause", client.Limits{}) // fails if the job has ended, which is fine
	assigning, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(300*time.Millisecond, cancel) })()
	result, err := e.node.Queue().Result(assigning, id)
	if err == nil && result.StopReason == problem.StopInterrupted {
		result.StopReason = reason
	}
	return result, err
}

// submit stores a job without a time limit or a gap, so that a later run goes on with it whatever stopped this one. Only a
// job with a plan to keep is given both, since they end its search for the best team and start that for the fewest newcomers.
func (e embedded) submit(ctx context.Context, in *problem.Instance, options bnb.Options) (string, error) {
	const endless = 100 * 365 * 24 * time.Hour // a resumed job without a limit would keep that of an earlier run
	job := joboptions.ForStep(e.Job, options)
	if in.Keep == nil {
		job.Limits, job.Gap = client.Limits{}, 0
	} else {
		job.Limits = client.Limits{TimeLimit: endless}
		if deadline, limited := ctx.Deadline(); limited {
			job.TimeLimit = max(time.Until(deadline), time.Millisecond)
		}
	}
	status, err := e.node.Queue().SubmitTuned(in, job, e.Off, e.Stats)
	if met := status.StopReason == problem.StopGap && (job.Target != nil || withinGap(status, options.Gap)); err == nil && !met {
		_, err = e.node.Queue().Control(status.ID, "resume", job.Limits)
	}
	return status.ID, err
}

func withinGap(s client.Status, gap float64) bool {
	return s.Objective != nil && *s.Objective-s.LowerBound <= gap**s.Objective
}

// watch reports progress until the job ends or ctx does, or with stopAtGap until the gap is reached.
func (e embedded) watch(ctx context.Context, id string, stopAtGap bool, options bnb.Options) (problem.StopReason, error) {
	for {
		status, err := e.node.Queue().Status(ctx, id, 100*time.Millisecond)
		if err == nil && status.State == "failed" {
			err = errors.New(status.Note)
		}
		if err := errors.Join(err, context.Cause(e.node.Health())); err != nil {
			return "", err
		}
		if progress, hasTeam := status.Progress(); hasTeam {
			options.Progress(progress)
		}
		if stopAtGap && withinGap(status, options.Gap) {
			return problem.StopGap, nil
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
