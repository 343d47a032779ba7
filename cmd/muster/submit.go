package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/progress"
)

type submitter struct {
	*search
	cmd        *cobra.Command
	input      *input
	output     *output
	client     *api.Client
	display    *progress.Display
	submission api.Submission
	wait       bool
}

// sent is a file that has become a job.
type sent struct {
	api.Status
	path, file string // of the instance, and of the result in the output folder
	said       string // the last note shown
	collected  bool
}

func submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit FILE|FOLDER...",
		Short: "Send instances to a cluster",
		Long: `Submit queues each file as a job, and prints one job ID a line. A file that cannot be read is reported,
and the others are still sent. Submit is safe to repeat: the same file with the same flags is the same job.

With --wait and one file it behaves as solve, but Ctrl-C leaves the job running. With several it prints
a table at the end, and -o names a folder for each result and summary.csv.

The time limit counts only while a job has a worker; --until is by the clock.`,
		Example: `  muster submit hard.json --wait
  muster submit urgent.json --priority 10 --time-limit 10m
  muster submit tonight/ --until 06:00 --wait -o results/`,
		Args: cobra.MinimumNArgs(1),
	}
	s := &submitter{cmd: cmd, search: addSearch(cmd), input: addInput(cmd), output: addOutput(cmd)}
	cmd.Flags().BoolVar(&s.wait, "wait", false, "wait for the results")
	cmd.Flags().IntVar(&s.submission.Priority, "priority", 0, "jobs of higher priority are served first")
	cmd.Flags().Var(deadline{&s.submission.Until}, "until", untilHelp)
	again := cmd.Flags().Bool("again", false, "make a new job even if the same one was submitted before")
	return asClient(cmd, func(client *api.Client, args []string) error {
		if s.client, s.display = client, s.search.display(cmd); *again {
			s.submission.Key = rand.Text()
		}
		return s.run(args)
	})
}

func (s *submitter) run(args []string) (err error) {
	paths, err := s.expand(args)
	if err != nil {
		return err
	}
	batch := !slices.Equal(paths, args[:1]) || isFolder(s.output.path)
	if err := cmp.Or(s.validate(), s.checkOutput(paths, batch)); err != nil {
		return err
	}
	if s.submission.Start, err = s.startTeam(s.cmd); err != nil {
		return err
	}
	s.submission.TimeLimit, s.submission.Gap, s.submission.Seed = s.timeLimit, s.gap, s.seed
	s.submission.Method, s.submission.Initial, s.submission.Changes = s.method, s.initial, s.input.changes
	var jobs []sent
	for _, path := range paths {
		job, err := s.send(path)
		switch refusal, _ := errors.AsType[*api.Error](err); {
		case err == nil:
			jobs = append(jobs, job)
		case !batch || errors.Is(err, api.ErrUnreachable) || s.cmd.Context().Err() != nil || refusal != nil && !refusal.AboutContent():
			return err
		default:
			s.cmd.PrintErrf("muster: %v\n", err)
		}
	}
	if len(jobs) < len(paths) {
		err = fmt.Errorf("%d of the %d files were not submitted", len(paths)-len(jobs), len(paths))
	}
	switch {
	case !s.wait || len(jobs) == 0:
		return err
	case batch:
		return cmp.Or(err, s.awaitBatch(jobs))
	}
	return s.awaitOne(jobs[0])
}

func (s *submitter) send(path string) (job sent, err error) {
	in, err := s.input.read(path)
	if err == nil {
		err = s.output.suits(in)
	}
	if err != nil {
		return job, err
	}
	job.path, s.submission.Name, s.submission.ReadAs = path, filepath.Base(path), s.input.summary
	if job.Status, err = s.client.Submit(s.cmd.Context(), in, s.submission); err != nil {
		return job, fmt.Errorf("%s: %w", displayName(path), err)
	}
	if s.wait {
		s.display.Note("%s is job %s", displayName(path), job.ID)
	} else {
		fmt.Fprintln(s.cmd.OutOrStdout(), job.ID)
	}
	if job.Ended() && time.Since(job.Submitted) > time.Minute {
		s.display.Note("job %s was submitted before, and has ended; --again makes a new one", job.ID)
	}
	return job, nil
}

func (s *submitter) checkOutput(paths []string, batch bool) error {
	switch {
	case s.output.path != "" && !s.wait:
		return usagef("-o needs --wait; or fetch a result later with muster result JOB -o FILE")
	case batch && s.output.path != "":
		return checkFolder(s.output.path, paths)
	}
	return s.output.check(s.input.files(paths...)...)
}

var instanceExtensions = []string{".json", ".txt", ".gr", ".hgr", ".csv", ".tsv", ".xlsx", ".gz"}

// expand replaces each folder by the instances that are directly in it.
func (s *submitter) expand(args []string) (paths []string, err error) {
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
			case isFolder(path) || strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$"): // the second is Excel's lock
			case slices.ContainsFunc(s.input.files(), func(side string) bool { return sameFile(side, path) }):
			case slices.Contains(instanceExtensions, strings.ToLower(filepath.Ext(path))):
				paths = append(paths, path)
			default:
				s.display.Note("%s is left out; name it if it is an instance", displayName(path))
			}
		}
		if len(paths) == before {
			return nil, fmt.Errorf("%s has no file that ends in %s", displayName(arg), strings.Join(instanceExtensions, ", "))
		}
	}
	return paths, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}
