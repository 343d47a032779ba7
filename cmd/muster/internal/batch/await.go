package batch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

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

// waitContext returns a context that also ends a minute after --until. A paused job or a dead cluster would not honour
// that deadline, and the wait would never end.
func (s *Submitter) waitContext(ctx context.Context) (context.Context, context.CancelFunc) {
	if until := s.Options.Until; !until.IsZero() {
		return context.WithTimeout(ctx, max(0, time.Until(until))+time.Minute)
	}
	return context.WithCancel(ctx)
}

// awaitOne shows a job's progress, and writes its result. If the wait is cut short, that is the best team so far.
func (s *Submitter) awaitOne(ctx context.Context, job sent) error {
	waiting, cancel := s.waitContext(ctx)
	defer cancel()
	_, err := s.Client.Watch(waiting, job.ID, client.Watcher{Note: s.Display.Line, Status: func(status client.Status) {
		if progress, hasTeam := status.Progress(); hasTeam {
			s.Display.Show(progress)
		}
	}})
	if s.Display.Clear(); err != nil {
		if waiting.Err() == nil {
			return err
		}
		s.Display.Note("job %s goes on; stop it with: muster cancel %[1]s", job.ID)
	}
	_, err = Fetch(context.WithoutCancel(ctx), s.Client, job.ID, s.Output)
	return err
}

// awaitBatch writes each result as soon as its job ends. If the wait is cut short, it writes the best team so far of
// each other job. It updates the jobs' statuses for the summary.
func (s *Submitter) awaitBatch(ctx context.Context, jobs []sent) error {
	if len(jobs) == 0 {
		return nil
	}
	nameResults(jobs)
	ctx, cancel := s.waitContext(ctx)
	defer cancel()
	statuses, err := s.Client.Collect(ctx, statusesOf(jobs), client.Watcher{Note: s.Display.Line}, func(ctx context.Context, status client.Status) error {
		// A file that is named twice has two entries with one ID.
		job := &jobs[slices.IndexFunc(jobs, func(job sent) bool { return job.ID == status.ID && !job.collected })]
		job.Status = status
		return s.collect(ctx, job)
	})
	for k, status := range statuses {
		if job := &jobs[k]; !job.collected {
			if job.Status = status; status.Note == api.DeletedNote {
				job.file = ""
			}
		}
	}
	return err
}

func statusesOf(jobs []sent) (statuses []client.Status) {
	for _, job := range jobs {
		statuses = append(statuses, job.Status)
	}
	return statuses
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

// collect writes a job's result to the output folders, if there are any, and says how the job stands.
func (s *Submitter) collect(ctx context.Context, job *sent) error {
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
	rows := [][]string{{"name", "job", "state", "status", "objective", "lower_bound", "seconds", "result", "note", "assumptions", "undone"}}
	for _, job := range jobs {
		rows = append(rows, []string{
			job.Name, job.ID, job.State, string(job.Status.Status), show.Objective(job.Status, ""), decimal.String(job.LowerBound),
			decimal.String(job.Seconds), job.file, job.Note, job.Assumed, strconv.FormatInt(job.Undone, 10),
		})
	}
	for _, r := range rejects {
		rows = append(rows, []string{filepath.Base(r.path), "", "not submitted", "", "", "", "", "", text.Abridged(r.reason).Error(), "", ""})
	}
	err := s.writeToFolders(summaryFile, func(w io.Writer) error { return text.WriteCSV(w, rows) })
	if len(jobs) == 0 {
		return err
	}
	return errors.Join(err, show.Jobs(s.Console.OutOrStdout(), statusesOf(jobs), s.Output.JSON))
}

// worstOutcome returns the exit status of the worst job: a failed one, or else one without an answer, or else an infeasible one.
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
