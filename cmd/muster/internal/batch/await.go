package batch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// poll calls look until it is done or the wait is over: on Ctrl-C, or a while after --until, which a paused job
// or a dead cluster would never honour. It outlasts any outage until then.
func (s *Submitter) poll(ctx context.Context, look func(ctx context.Context) (done bool, err error)) (interrupted bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if until := s.Options.Until; !until.IsZero() {
		defer time.AfterFunc(max(0, time.Until(until))+time.Minute, cancel).Stop()
	}
	defer s.Display.Clear()
	for done := false; !done; {
		switch done, err = look(ctx); {
		case ctx.Err() != nil && !done:
			return true, nil // that is why look failed
		case errors.Is(err, api.ErrUnreachable):
			s.Display.Note("no coordinator answers; still trying")
		case err != nil:
			return false, err
		}
	}
	return false, nil
}

// follow polls a job until it has ended, and says why it waits.
func (s *Submitter) follow(ctx context.Context, job *sent, progress func(bnb.Progress)) (interrupted bool, err error) {
	return s.poll(ctx, func(ctx context.Context) (bool, error) {
		status, err := s.Client.Status(ctx, job.ID, 200*time.Millisecond)
		if err != nil {
			return false, err
		}
		if status.State == "paused" {
			status.Note = "the job is paused; muster resume " + job.ID + " goes on with it"
			time.Sleep(200 * time.Millisecond)
		}
		if status.Note != "" && status.Note != job.said && !status.Ended() {
			s.Display.Note("%s", status.Note)
		}
		if p, hasTeam := status.Progress(); hasTeam {
			progress(p)
		}
		job.Status, job.said = status, status.Note
		return status.Ended(), nil
	})
}

func (s *Submitter) awaitOne(job sent) error {
	interrupted, err := s.follow(s.Cmd.Context(), &job, s.Display.Show)
	if err != nil {
		return err
	}
	if interrupted {
		s.Display.Note("job %s goes on; stop it with: muster cancel %[1]s", job.ID)
	}
	_, err = Fetch(context.WithoutCancel(s.Cmd.Context()), s.Client, job.ID, s.Output)
	return err
}

// awaitBatch writes each result as soon as its job ends, and at the end the best so far of any that has not.
func (s *Submitter) awaitBatch(jobs []sent) error {
	if len(jobs) == 0 {
		return nil
	}
	nameResults(jobs)
	collect := func(ctx context.Context, all bool) (left int, err error) {
		statuses, err := s.Client.Jobs(ctx)
		for k := 0; k < len(jobs) && err == nil; k++ {
			if job := &jobs[k]; !job.collected {
				if err = s.collect(ctx, job, statuses, all); !job.collected {
					left++
				}
			}
		}
		return left, err
	}
	interrupted, err := s.poll(s.Cmd.Context(), func(ctx context.Context) (bool, error) {
		left, err := collect(ctx, false)
		if left > 0 {
			time.Sleep(300 * time.Millisecond)
		}
		return left == 0 && err == nil, err
	})
	if interrupted {
		s.Display.Note("the other jobs go on; the same command waits for them again")
		_, err = collect(context.WithoutCancel(s.Cmd.Context()), true)
	}
	return err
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

func (s *Submitter) collect(ctx context.Context, job *sent, statuses []client.Status, evenIfActive bool) error {
	k := slices.IndexFunc(statuses, func(status client.Status) bool { return status.ID == job.ID })
	if k < 0 {
		job.State, job.Note, job.file, job.collected = "failed", "it was deleted", "", true
		return nil
	}
	if job.Status = statuses[k]; job.Note != job.said && strings.Contains(job.Note, "no worker") && job.ID == statuses[len(statuses)-1].ID {
		s.Display.Note("%s", job.Note)
	}
	if job.said = job.Note; !job.Ended() && !evenIfActive {
		return nil
	}
	if len(s.Output.Paths()) > 0 {
		result, err := s.Client.Result(ctx, job.ID)
		if err == nil {
			err = s.writeToFolders(job.file, func(w io.Writer) error { return format.WriteResult(w, result) })
		}
		if err != nil {
			return err
		}
		job.Status.Status, job.Objective, job.LowerBound = result.Status, result.Objective, result.LowerBound
	}
	job.collected = true
	s.Display.Note("%s: %s", files.Name(job.path), show.State(job.Status))
	return nil
}

// summarise prints the table of jobs. It also writes the summary, which has a row for each rejected file too.
func (s *Submitter) summarise(jobs []sent, rejects []rejected) error {
	var statuses []client.Status
	rows := [][]string{{"name", "job", "state", "status", "objective", "lower_bound", "seconds", "result", "note"}}
	for _, job := range jobs {
		statuses = append(statuses, job.Status)
		rows = append(rows, []string{
			job.Name, job.ID, job.State, string(job.Status.Status), show.Objective(job.Status, ""), decimal.String(job.LowerBound),
			decimal.String(job.Seconds), job.file, job.Note,
		})
	}
	for _, r := range rejects {
		rows = append(rows, []string{filepath.Base(r.path), "", "not submitted", "", "", "", "", "", text.Abridged(r.reason).Error()})
	}
	err := s.writeToFolders(summaryFile, func(w io.Writer) error { return text.WriteCSV(w, rows) })
	if len(jobs) == 0 {
		return err
	}
	return errors.Join(err, show.Jobs(s.Cmd.OutOrStdout(), statuses, s.Output.JSON))
}

// worstOutcome returns the exit status of the worst job.
func worstOutcome(jobs []sent) error {
	var failed, unknown, infeasible error
	for _, job := range jobs {
		switch {
		case job.State == "failed":
			failed = failure(job.Status)
		case job.Status.Status == problem.Unknown:
			unknown = exit.Unknown
		case job.Status.Status == problem.Infeasible:
			infeasible = exit.Infeasible
		}
	}
	return cmp.Or(failed, unknown, infeasible)
}
