// Package batch is muster submit: it turns files and folders into jobs, writes their results and a summary, and chooses the
// exit status. Packages client and client/series do the submitting and the waiting.
package batch

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/deadline"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
)

// Submitter is one run of muster submit.
type Submitter struct {
	Console files.Console
	Input   *files.Input
	Output  *files.Output
	Client  *client.Client
	Display *show.Display
	Options client.Options // Run fills in the deadline, from Until
	Until   deadline.Flag

	Wait, Again, DetailedStatus bool

	paths      []string     // of all the files to send
	batch      client.Batch // finds the jobs of earlier runs
	collecting int          // how many files have a job whose deadline has passed
}

// sent is a file that has become a job.
type sent struct {
	client.Status
	path, file string // of the instance, and of the result in the output folder
	collected  bool
}

// rejected is a file of a batch that has not become a job.
type rejected struct {
	path   string
	reason error
}

// jobsError is a fault of the files or of their jobs. Unlike an outage or a full disk, it would be the same on a retry.
type jobsError struct{ error }

func (e jobsError) Unwrap() error { return e.error }

// Run submits the files and folders that the arguments name.
func (s *Submitter) Run(ctx context.Context, args []string) error {
	err := s.run(ctx, args)
	if s.Wait && exit.WasTerminated(ctx) {
		// Any other status would tell Kubernetes, or another supervisor, that the results are the final ones.
		if _, onlyStatus := errors.AsType[exit.Status](err); onlyStatus {
			err = nil
		}
		return exit.With(exit.Terminated, errors.Join(err, errors.New("terminated while waiting, so the results may not be final; the same command waits again")))
	}
	if _, final := errors.AsType[jobsError](err); final && s.DetailedStatus {
		return exit.With(exit.BadJobs, err)
	}
	return err
}

func (s *Submitter) run(ctx context.Context, args []string) error {
	paths, err := s.expand(args)
	if err != nil {
		return jobsError{err}
	}
	batch := !slices.Equal(paths, args[:1]) || slices.ContainsFunc(s.Output.Paths(), isFolder)
	series := s.Input.Curve || s.Input.Overrides.Question.IsSeries()
	if series && (batch || !s.Wait || s.Options.Method != "auto" || s.Options.Notify != "") {
		return exit.Usagef("--radius min, --alternatives and --curve take a series of jobs, which this command drives; " +
			"give one file and --wait, and no --method or --notify")
	}
	if s.Until.Passed && (series || s.Again) {
		return exit.Usagef("--until: %s has passed", &s.Until)
	}
	if err := s.prepareOutput(paths, batch); err != nil {
		return err
	}
	s.paths, s.Options.Until = paths, s.Until.Time
	s.batch = client.Batch{Client: s.Client, Began: s.Until.Read, Again: s.Again, Note: s.Display.Line}
	if s.Until.Daily() {
		s.batch.Daily = s.Until.After
	}
	for _, path := range paths {
		s.batch.Names = append(s.batch.Names, filepath.Base(path))
	}
	switch {
	case batch:
		return s.runBatch(ctx)
	case series:
		if s.Again {
			s.Options.Key = rand.Text()
		}
		return s.runSeries(ctx, paths[0])
	}
	job, err := s.send(ctx, paths[0])
	if errors.Is(err, client.ErrTooLate) {
		return exit.Usagef("%w", err)
	}
	if err != nil || !s.Wait {
		return err
	}
	return s.awaitOne(ctx, job)
}

// runBatch sends every file that it can, and waits for the jobs if it is asked to.
func (s *Submitter) runBatch(ctx context.Context) (err error) {
	var jobs []sent
	var rejects []rejected
	for _, path := range s.paths {
		job, err := s.send(ctx, path)
		switch _, aboutFile := errors.AsType[jobsError](err); {
		case err == nil:
			jobs = append(jobs, job)
		case !aboutFile || ctx.Err() != nil:
			return err
		default:
			fmt.Fprintf(s.Console.ErrOrStderr(), "muster: %v\n", err)
			rejects = append(rejects, rejected{path, err})
		}
	}
	if others := len(jobs) - s.collecting; s.collecting > 0 && others > 0 {
		s.Display.Note("%s had no job to collect, as a new or changed file has none, and will be solved until %s", text.Count(others, "file"), api.DeadlineText(s.Until.Time))
	}
	if len(jobs) == 0 && slices.ContainsFunc(rejects, func(r rejected) bool { return errors.Is(r.reason, client.ErrTooLate) }) {
		return exit.Usagef("--until: %s has passed, and there is no job to collect", api.DeadlineText(s.Until.Time))
	}
	if s.Wait {
		if err = s.awaitBatch(ctx, jobs); err != nil {
			return errors.Join(err, s.summarise(jobs, rejects))
		}
		if err = s.summarise(jobs, rejects); err != nil {
			return err
		}
		err = worstOutcome(jobs)
	}
	if len(rejects) > 0 {
		return jobsError{fmt.Errorf("%d of the %d files were not submitted", len(rejects), len(s.paths))}
	}
	return err
}

// send finds or makes the job of a file. If the fault is with that file alone, the error is a jobsError, and a batch goes on.
func (s *Submitter) send(ctx context.Context, path string) (sent, error) {
	job, err := exit.Await(ctx, func() (sent, error) { return s.readAndSubmit(ctx, path) })
	if err != nil && ctx.Err() != nil {
		return job, fmt.Errorf("%s: stopped before its job was confirmed; the same command sends it again", files.Name(path))
	}
	return job, err
}

func (s *Submitter) readAndSubmit(ctx context.Context, path string) (job sent, err error) {
	in, err := s.Input.Read(path)
	if err == nil {
		err = s.Output.Suits(in)
	}
	if err != nil {
		return job, jobsError{err}
	}
	job.path, s.Options.Name, s.Options.ReadAs = path, filepath.Base(path), api.Shortened(s.Input.Layout.Summary)
	var collected bool
	if job.Status, collected, err = s.batch.Submit(ctx, in, s.Options); err != nil {
		err = fmt.Errorf("%s: %w", files.Name(path), err)
		if refusal, refused := errors.AsType[*api.Error](err); errors.Is(err, api.ErrUnreachable) || refused && !refusal.AboutContent() {
			return job, err
		}
		return job, jobsError{err}
	}
	if collected {
		s.collecting++
	}
	if s.Wait {
		s.Display.Note("%s is job %s", files.Name(path), job.ID)
	} else {
		fmt.Fprintln(s.Console.OutOrStdout(), job.ID)
	}
	if job.Ended() && time.Since(job.Submitted) > time.Minute && s.collecting == 0 {
		s.Display.Note("job %s was submitted before, and has ended; --again makes a new one", job.ID)
	}
	return job, nil
}

func (s *Submitter) prepareOutput(paths []string, batch bool) error {
	switch outputs := s.Output.Paths(); {
	case len(outputs) > 0 && !s.Wait:
		return exit.Usagef("-o needs --wait; or fetch a result later with muster result JOB -o FILE")
	case batch:
		if err := prepareFolders(outputs, paths); err != nil {
			return err
		}
		return s.keepDeadline()
	}
	return s.Output.Check(s.Input.Files(paths...)...)
}

var instanceExtensions = []string{".json", ".txt", ".gr", ".hgr", ".csv", ".tsv", ".xlsx", ".geojson", ".col", ".clq", ".dimacs", ".mtx", ".edges", ".edgelist", ".info", ".lcov", ".gz"}

// expand replaces each folder by the instances that are directly in it.
func (s *Submitter) expand(args []string) (paths []string, err error) {
	for _, arg := range args {
		if !isFolder(arg) {
			paths = append(paths, arg)
			continue
		}
		entries, err := os.ReadDir(arg)
		if err != nil {
			return nil, err
		}
		before := len(paths)
		for _, entry := range entries {
			switch path := filepath.Join(arg, entry.Name()); {
			case isFolder(path) || strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$"): // "~$" begins the name of Excel's lock files
			case slices.ContainsFunc(s.Input.Files(), func(side string) bool { return files.Same(side, path) }):
			case slices.Contains(instanceExtensions, strings.ToLower(filepath.Ext(path))):
				paths = append(paths, path)
			default:
				s.Display.Note("%s is left out; name it if it is an instance", files.Name(path))
			}
		}
		if len(paths) == before {
			return nil, fmt.Errorf("%s has no file that ends in %s", files.Name(arg), strings.Join(instanceExtensions, ", "))
		}
	}
	return paths, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}
