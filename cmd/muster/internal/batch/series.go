package batch

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/cmd/muster/internal/solver"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// runSeries drives a question that takes many searches. Each long one is a job, named after its content, so the same command
// finds them again and goes on from there.
func (s *Submitter) runSeries(path string) error {
	ctx, cancel := solver.WithTimeLimit(s.Cmd.Context(), s.Options.TimeLimit)
	defer cancel()
	if until := s.Options.Until; !until.IsZero() {
		ctx, cancel = context.WithDeadline(ctx, until)
		defer cancel()
	}
	in, err := s.Input.ReadWithin(ctx, path)
	if err == nil {
		err = s.Output.Suits(in)
	}
	if err == nil {
		_, err = s.Client.Jobs(s.Cmd.Context()) // short searches would hide a wrong address for a while
	}
	if err != nil {
		return err
	}
	name, searches := filepath.Base(path), 0
	options := bnb.Options{Seed: s.Options.Seed, Gap: s.Options.Gap, Start: s.Options.Start, Progress: s.Display.Show}
	options.Delegate = func(ctx context.Context, in *problem.Instance, step bnb.Options) (*problem.Result, error) {
		job := s.Options
		searches++
		job.Name, job.Limits, job.Start, job.Target, job.Gap = fmt.Sprintf("%s, search %d", name, searches), client.Limits{}, step.Start, step.Target, step.Gap
		if s.Input.Curve { // the name is part of a job's identity, and a repeat may settle more or fewer sizes here
			job.Name = name + ", a search for its curve"
		}
		return s.search(ctx, in, job, step.Progress)
	}
	if s.Input.Curve {
		curve, err := bnb.Curve(ctx, in, options)
		if s.Display.Clear(); err != nil {
			return err
		}
		return s.Output.WriteCurve(&report.CurveReport{Name: name, Instance: in, Curve: curve})
	}
	result, err := bnb.Solve(ctx, in, options)
	if s.Display.Clear(); err != nil {
		return err
	}
	return s.Output.Write(&report.Report{Name: name, Instance: in, Result: result})
}

// search runs one job of a series. It gets the series' deadline, and so stops by then even if this process does not live to.
func (s *Submitter) search(ctx context.Context, in *problem.Instance, options client.Options, progress func(bnb.Progress)) (*problem.Result, error) {
	var job sent
	_, err := s.poll(ctx, func(ctx context.Context) (done bool, err error) {
		if job.ID == "" {
			job.Status, err = s.Client.Submit(ctx, in, options)
		}
		if deadline, _ := ctx.Deadline(); err == nil {
			err = s.extend(ctx, job.Status, client.Limits{Until: deadline})
		}
		return err == nil, err
	})
	if err != nil {
		return nil, err
	}
	if job.ID == "" {
		return bnb.Unknown(bnb.Stopped(ctx)), nil
	}
	s.Display.Note("%s is job %s", text.Safe(options.Name), job.ID)
	if _, err = s.follow(ctx, &job, progress); err != nil {
		return nil, err
	}
	switch _, limited := ctx.Deadline(); {
	case job.State == "failed" || job.State == "cancelled":
		return nil, fmt.Errorf("job %s is %s; the same command goes on with the series", job.ID, show.State(job.Status))
	case job.StopReason == problem.StopTimeLimit && limited:
		<-ctx.Done() // the coordinator's clock is ahead
	case errors.Is(ctx.Err(), context.Canceled):
		s.Display.Note("job %s goes on, and the same command goes on with the series; stop it with: muster cancel %[1]s", job.ID)
	}
	var result *problem.Result
	fetch := func(ctx context.Context) (done bool, err error) {
		result, err = s.Client.Result(ctx, job.ID)
		return err == nil, err
	}
	if _, err = s.poll(ctx, fetch); result == nil && err == nil {
		_, err = fetch(context.WithoutCancel(ctx))
	}
	return result, err
}

// extend lets a job go on under new limits, unless it has reached its target.
func (s *Submitter) extend(ctx context.Context, job client.Status, limits client.Limits) error {
	_, err := s.Client.Control(ctx, job.ID, "extend", limits)
	if refusal, refused := errors.AsType[*api.Error](err); refused && refusal.Code == api.NotFound { // as from an earlier release
		if job, err = s.Client.Status(ctx, job.ID, 0); err == nil && job.StopReason != problem.StopGap {
			_, err = s.Client.Control(ctx, job.ID, "resume", limits)
		}
	}
	return err
}
