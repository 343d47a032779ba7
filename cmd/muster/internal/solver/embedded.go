// Package embedded runs a whole cluster in one process: a coordinator, its NATS server, and workers.
// It opens no port.
package embedded

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/worker"
	"github.com/muster/muster/problem"
)

var silent = slog.New(slog.DiscardHandler)

// Options says how to solve. Of the library's options, Threads is the number of one-thread workers.
type Options struct {
	bnb.Options
	Name, Method, Initial string
	DataDir               string // if set, the proof is kept there, and goes on from there
	// Resuming, if set, is told how long a proof that is found there has run.
	Resuming func(seconds float64)
}

// Solve is bnb.Solve on an embedded cluster.
//
// The job is stored without a time limit or a gap, and both are watched from here. A later run on the same
// folder so goes on with the proof, whatever stopped this one.
func Solve(ctx context.Context, in *problem.Instance, options Options) (result *problem.Result, err error) {
	start := time.Now()
	node, err := coordinator.Start(coordinator.Config{DataDir: options.DataDir, LeaseTimeout: time.Hour, Log: silent})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, node.Close()) }()
	if err := node.AwaitReady(context.WithoutCancel(ctx)); err != nil {
		return nil, err
	}
	id, err := submit(node, in, options)
	if err != nil {
		return nil, err
	}
	stop, err := StartWorkers(node, options.Threads)
	if err != nil {
		return nil, err
	}
	reason, err := watch(ctx, node, id, options, start)
	if err := errors.Join(err, stop()); err != nil {
		return nil, err
	}
	if result, err = node.Result(id); err != nil {
		return nil, err
	}
	if result.StopReason == problem.StopRunning {
		result.StopReason = reason
	}
	result.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return result, nil
}

// submit names the job after its content, so that the same instance finds its proof again.
func submit(node *coordinator.Node, in *problem.Instance, options Options) (string, error) {
	content := sha256.New()
	if err := format.WriteInstance(content, in); err != nil {
		return "", err
	}
	key := fmt.Sprintf("%x %t %s", content.Sum(nil), in.AllowUnassigned, options.Method)
	jobs, err := node.Jobs()
	if err != nil {
		return "", err
	}
	if len(jobs) > 0 {
		job := jobs[len(jobs)-1]
		if len(jobs) > 1 || job.ID != coordinator.JobID(key) {
			return "", fmt.Errorf("%s holds the proof of another instance (%q), or of this one under other flags; "+
				"choose another --data-dir, or delete that one", options.DataDir, job.Name)
		}
		if options.Resuming != nil {
			options.Resuming(job.Seconds)
		}
		_, err := node.Control(ledger.Control{Job: job.ID, Action: ledger.Resume}) // it may have failed
		return job.ID, err
	}
	return node.Submit(in, api.Submission{Key: key, Name: options.Name, Seed: options.Seed, Start: options.Start, Method: options.Method, Initial: options.Initial}, 0)
}

// watch reports progress until the job ends or there is a reason to stop it.
func watch(ctx context.Context, node *coordinator.Node, id string, options Options, start time.Time) (problem.StopReason, error) {
	for {
		status, err := node.Status(ctx, id, 100*time.Millisecond)
		if err == nil && status.State == "failed" {
			err = errors.New(status.Note)
		}
		if err := errors.Join(err, context.Cause(node.Health())); err != nil {
			return "", err
		}
		if progress, hasTeam := status.Progress(); hasTeam {
			if progress.Elapsed = time.Since(start); options.Progress != nil {
				options.Progress(progress)
			}
			if progress.Objective-progress.LowerBound <= options.Gap*progress.Objective {
				return problem.StopGap, nil
			}
		}
		if !status.Active() || ctx.Err() != nil {
			return engine.StopReason(ctx), nil //nolint:nilerr // the end of ctx is a reason to stop, not a failure
		}
	}
}

// StartWorkers starts one-thread workers. Stopping them waits until they have handed back their work.
func StartWorkers(node *coordinator.Node, count int) (stop func() error, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	errs := make([]error, count)
	stop = func() error {
		cancel()
		running.Wait()
		return errors.Join(errs...)
	}
	for k := range count {
		conn, err := node.Connect()
		if err != nil {
			return nil, errors.Join(err, stop())
		}
		running.Go(func() {
			defer conn.Close()
			errs[k] = worker.Run(ctx, conn, 1, silent)
		})
	}
	return stop, nil
}
