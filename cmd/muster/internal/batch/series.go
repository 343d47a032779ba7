package batch

import (
	"context"
	"path/filepath"

	"github.com/muster/muster/client"
	"github.com/muster/muster/client/series"
	"github.com/muster/muster/cmd/muster/internal/solver"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/text"
)

// runSeries answers a question that takes a series of searches, and writes the answer. The time limit counts the reading too.
func (s *Submitter) runSeries(ctx context.Context, path string) error {
	limited, cancel := solver.WithTimeLimit(ctx, s.Options.TimeLimit)
	defer cancel()
	if until := s.Options.Until; !until.IsZero() {
		limited, cancel = context.WithDeadline(limited, until)
		defer cancel()
	}
	in, err := s.Input.ReadWithin(limited, path)
	if err == nil {
		err = s.Output.Suits(in)
	}
	if err == nil {
		_, err = s.Client.Jobs(ctx) // short searches would hide a wrong address for a while
	}
	if err != nil {
		return err
	}
	name := filepath.Base(path)
	options := series.Options{Job: s.Options, Progress: s.Display.Show, Watcher: client.Watcher{Note: s.Display.Line}}
	options.Job.Name = name
	options.Submitted = func(job client.Status) {
		s.Display.Clear()
		s.Display.Note("%s is job %s", text.Safe(job.Name), job.ID)
	}
	options.Watcher.Status = func(job client.Status) {
		if job.Ended() {
			s.Display.Clear()
		}
	}
	if s.Input.Curve {
		curve, err := series.Curve(limited, s.Client, in, options)
		if s.Display.Clear(); err != nil {
			return err
		}
		return s.Output.WriteCurve(&report.CurveReport{Name: name, Instance: in, Curve: curve})
	}
	result, err := series.Solve(limited, s.Client, in, options)
	if s.Display.Clear(); err != nil {
		return err
	}
	return s.Output.Write(&report.Report{Name: name, Instance: in, Result: result})
}
