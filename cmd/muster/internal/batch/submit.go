// Package batch sends files to a cluster as jobs, waits for them, and collects their results.
package batch

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// Submitter is one run of muster submit.
type Submitter struct {
	Cmd     *cobra.Command
	Input   *files.Input
	Output  *files.Output
	Client  *client.Client
	Display *show.Display
	Options client.Options
	Wait    bool
}

// sent is a file that has become a job.
type sent struct {
	client.Status
	path, file string // of the instance, and of the result in the output folder
	said       string // the last note shown
	collected  bool
}

// Run submits the files and folders that the arguments name.
func (s *Submitter) Run(args []string) (err error) {
	paths, err := s.expand(args)
	if err != nil {
		return err
	}
	batch := !slices.Equal(paths, args[:1]) || isFolder(s.Output.Path)
	series := s.Input.Curve || s.Input.Changes.Question.IsSeries()
	if series && (batch || !s.Wait || s.Options.Method != "auto" || s.Options.Notify != "") {
		return exit.Usagef("--radius min, --alternatives and --curve take a series of jobs, which this command drives; " +
			"give one file and --wait, and no --method or --notify")
	}
	if err := s.checkOutput(paths, batch); err != nil {
		return err
	}
	if series {
		return s.runSeries(paths[0])
	}
	var jobs []sent
	for _, path := range paths {
		job, err := s.send(path)
		switch refusal, _ := errors.AsType[*api.Error](err); {
		case err == nil:
			jobs = append(jobs, job)
		case !batch || errors.Is(err, api.ErrUnreachable) || s.Cmd.Context().Err() != nil || refusal != nil && !refusal.AboutContent():
			return err
		default:
			s.Cmd.PrintErrf("muster: %v\n", err)
		}
	}
	if len(jobs) < len(paths) {
		err = fmt.Errorf("%d of the %d files were not submitted", len(paths)-len(jobs), len(paths))
	}
	switch {
	case !s.Wait || len(jobs) == 0:
		return err
	case batch:
		return cmp.Or(err, s.awaitBatch(jobs))
	}
	return s.awaitOne(jobs[0])
}

func (s *Submitter) read(path string) (*problem.Instance, error) {
	in, err := s.Input.Read(path)
	if err != nil {
		return nil, err
	}
	return in, s.Output.Suits(in)
}

func (s *Submitter) send(path string) (job sent, err error) {
	in, err := s.read(path)
	if err != nil {
		return job, err
	}
	job.path, s.Options.Name, s.Options.ReadAs = path, filepath.Base(path), shortened(s.Input.Layout.Summary)
	if job.Status, err = s.Client.Submit(s.Cmd.Context(), in, s.Options); err != nil {
		return job, fmt.Errorf("%s: %w", files.Name(path), err)
	}
	if s.Wait {
		s.Display.Note("%s is job %s", files.Name(path), job.ID)
	} else {
		fmt.Fprintln(s.Cmd.OutOrStdout(), job.ID)
	}
	if job.Ended() && time.Since(job.Submitted) > time.Minute {
		s.Display.Note("job %s was submitted before, and has ended; --again makes a new one", job.ID)
	}
	return job, nil
}

// shortened cuts a summary to what a coordinator takes.
func shortened(summary string) string {
	const longest = 1000
	if len(summary) <= longest {
		return summary
	}
	return strings.ToValidUTF8(summary[:longest-len("...")], "") + "..."
}

func (s *Submitter) checkOutput(paths []string, batch bool) error {
	switch {
	case s.Output.Path != "" && !s.Wait:
		return exit.Usagef("-o needs --wait; or fetch a result later with muster result JOB -o FILE")
	case batch && s.Output.Path != "":
		return checkFolder(s.Output.Path, paths)
	}
	return s.Output.Check(s.Input.Files(paths...)...)
}

var instanceExtensions = []string{".json", ".txt", ".gr", ".hgr", ".csv", ".tsv", ".xlsx", ".geojson", ".col", ".clq", ".dimacs", ".mtx", ".edges", ".edgelist", ".gz"}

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
			case isFolder(path) || strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$"): // the second is Excel's lock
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
