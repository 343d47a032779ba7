package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/outfile"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// poll calls look until it is done or the wait is over: on Ctrl-C, or a while after --until, which a paused job
// or a dead cluster would never honour. It outlasts any outage until then.
func (s *submitter) poll(look func(ctx context.Context) (done bool, err error)) (interrupted bool, err error) {
	ctx, cancel := context.WithCancel(s.cmd.Context())
	defer cancel()
	if until := s.submission.Until; !until.IsZero() {
		defer time.AfterFunc(time.Until(until)+time.Minute, cancel).Stop()
	}
	defer s.display.Clear()
	for done := false; !done; {
		switch done, err = look(ctx); {
		case ctx.Err() != nil && !done:
			return true, nil // that is why look failed
		case errors.Is(err, api.ErrUnreachable):
			s.display.Note("no coordinator answers; still trying")
		case err != nil:
			return false, err
		}
	}
	return false, nil
}

func (s *submitter) awaitOne(job sent) error {
	interrupted, err := s.poll(func(ctx context.Context) (bool, error) {
		status, err := s.client.Status(ctx, job.ID, 200*time.Millisecond)
		if err != nil {
			return false, err
		}
		if status.State == "paused" {
			status.Note = "the job is paused; muster resume " + job.ID + " goes on with it"
			time.Sleep(200 * time.Millisecond)
		}
		if status.Note != "" && status.Note != job.said && !status.Ended() {
			s.display.Note("%s", status.Note)
		}
		if p, hasTeam := status.Progress(); hasTeam {
			s.display.Show(p)
		}
		job.Status, job.said = status, status.Note
		return status.Ended(), nil
	})
	if err != nil {
		return err
	}
	if interrupted {
		s.display.Note("job %s goes on; stop it with: muster cancel %[1]s", job.ID)
	}
	return showResult(context.WithoutCancel(s.cmd.Context()), s.client, job.ID, s.output)
}

const summaryFile = "summary.csv"

func checkFolder(dir string, inputs []string) error {
	if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(filepath.Dir(input), dir) }) {
		return usagef("-o %s holds the instances, which their results would overwrite; choose another folder", displayName(dir))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	return outfile.Check(filepath.Join(dir, summaryFile))
}

// awaitBatch writes each result as soon as its job ends, and at the end the best so far of any that has not.
func (s *submitter) awaitBatch(jobs []sent) error {
	nameResults(jobs)
	collect := func(ctx context.Context, all bool) (left int, err error) {
		statuses, err := s.client.Jobs(ctx)
		for k := 0; k < len(jobs) && err == nil; k++ {
			if job := &jobs[k]; !job.collected {
				if err = s.collect(ctx, job, statuses, all); !job.collected {
					left++
				}
			}
		}
		return left, err
	}
	interrupted, err := s.poll(func(ctx context.Context) (bool, error) {
		left, err := collect(ctx, false)
		if left > 0 {
			time.Sleep(300 * time.Millisecond)
		}
		return left == 0 && err == nil, err
	})
	if interrupted {
		s.display.Note("the other jobs go on; the same command waits for them again")
		_, err = collect(context.WithoutCancel(s.cmd.Context()), true)
	}
	return cmp.Or(err, s.summarise(jobs))
}

// nameResults names each result after its instance, and after its job too where names clash.
func nameResults(jobs []sent) {
	uses := map[string]int{}
	for k, job := range jobs {
		jobs[k].file = strings.TrimSuffix(filepath.Base(job.path), filepath.Ext(job.path))
		uses[strings.ToLower(jobs[k].file)]++
	}
	for k, job := range jobs {
		if uses[strings.ToLower(job.file)] > 1 {
			jobs[k].file += "-" + job.ID
		}
		jobs[k].file += ".json"
	}
}

func (s *submitter) collect(ctx context.Context, job *sent, statuses []api.Status, evenIfActive bool) error {
	k := slices.IndexFunc(statuses, func(status api.Status) bool { return status.ID == job.ID })
	if k < 0 {
		job.State, job.Note, job.file, job.collected = "failed", "it was deleted", "", true
		return nil
	}
	if job.Status = statuses[k]; job.Note != job.said && strings.Contains(job.Note, "no worker") && job.ID == statuses[len(statuses)-1].ID {
		s.display.Note("%s", job.Note)
	}
	if job.said = job.Note; !job.Ended() && !evenIfActive {
		return nil
	}
	if s.output.path != "" {
		result, err := s.client.Result(ctx, job.ID)
		if err == nil {
			err = outfile.Write(filepath.Join(s.output.path, job.file), func(w io.Writer) error { return format.WriteResult(w, result) })
		}
		if err != nil {
			return err
		}
		job.Status.Status, job.Objective, job.LowerBound = result.Status, result.Objective, result.LowerBound
	}
	job.collected = true
	s.display.Note("%s: %s", displayName(job.path), describeState(job.Status))
	return nil
}

// summarise prints the table, writes it, and returns the exit status of the worst job.
func (s *submitter) summarise(jobs []sent) (err error) {
	var statuses []api.Status
	var failed, unknown, infeasible error
	rows := [][]string{{"name", "job", "state", "status", "objective", "lower_bound", "seconds", "result", "note"}}
	for _, job := range jobs {
		statuses = append(statuses, job.Status)
		rows = append(rows, []string{
			job.Name, job.ID, job.State, string(job.Status.Status), objective(job.Status, ""), decimal.String(job.LowerBound),
			decimal.String(job.Seconds), job.file, job.Note,
		})
		switch {
		case job.State == "failed":
			failed = fmt.Errorf("job %s failed: %s", job.ID, job.Note)
		case job.Status.Status == problem.Unknown:
			unknown = exitUnknown
		case job.Status.Status == problem.Infeasible:
			infeasible = exitInfeasible
		}
	}
	if s.output.path != "" {
		err = outfile.Write(filepath.Join(s.output.path, summaryFile), func(w io.Writer) error { return text.WriteCSV(w, rows) })
	}
	return cmp.Or(errors.Join(err, printJobs(s.cmd.OutOrStdout(), statuses, s.output.json)), failed, unknown, infeasible)
}
