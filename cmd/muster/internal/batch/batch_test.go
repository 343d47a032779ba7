package batch

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// inFolderWith changes to a new folder that has the given empty files.
func inFolderWith(t *testing.T, paths ...string) {
	t.Chdir(t.TempDir())
	for _, path := range paths {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAFolderStandsForTheInstancesDirectlyInIt(t *testing.T) {
	inFolderWith(t, "in/a.csv", "in/b.XLSX", "in/~$b.XLSX", "in/.hidden.csv", "in/costs.csv", "in/notes.md", "in/old/c.csv")
	var notes strings.Builder
	s := &Submitter{Input: &files.Input{Performers: "in/costs.csv"}, Display: show.New(&notes)}
	paths, err := s.expand([]string{"in", "named.md"})
	if want := []string{filepath.Join("in", "a.csv"), filepath.Join("in", "b.XLSX"), "named.md"}; err != nil || !slices.Equal(paths, want) {
		t.Errorf("got %v, %v", paths, err)
	}
	if said := notes.String(); strings.Count(said, "\n") != 1 || !strings.Contains(said, "notes.md is left out") {
		t.Errorf("said %q", said)
	}
}

func TestResultsNeverOverwriteTheInstances(t *testing.T) {
	inFolderWith(t, "in/a.json")
	for dir, accepted := range map[string]bool{"out": true, "in": false, "in/../in/": false, "results.csv": false} {
		if err := prepareFolders([]string{dir}, []string{"in/a.json"}); (err == nil) != accepted {
			t.Errorf("%s: got %v", dir, err)
		}
	}
}

// Some file systems ignore letter case.
func TestResultsNeverOverwriteEachOther(t *testing.T) {
	var jobs []sent
	for k, path := range []string{"x/a.csv", "y/A.json", "x/b.csv"} {
		jobs = append(jobs, sent{Status: client.Status{ID: string(rune('1' + k))}, path: path})
	}
	nameResults(jobs)
	if got := []string{jobs[0].file, jobs[1].file, jobs[2].file}; !slices.Equal(got, []string{"a-1.json", "A-2.json", "b.json"}) {
		t.Errorf("got %v", got)
	}
}

func TestTheWorstJobSetsTheExitStatusInAnyOrder(t *testing.T) {
	fromBest := []client.Status{{Status: problem.Feasible}, {Status: problem.Infeasible}, {Status: problem.Unknown}, {State: "failed"}}
	for a := range fromBest {
		for b := range fromBest {
			err, worst := worstOutcome([]sent{{Status: fromBest[a]}, {Status: fromBest[b]}}), max(a, b)
			_, failed := errors.AsType[jobsError](err)
			if !slices.Equal([]bool{err == nil, errors.Is(err, exit.Infeasible), errors.Is(err, exit.Unknown), failed}, []bool{worst == 0, worst == 1, worst == 2, worst == 3}) {
				t.Errorf("jobs %d and %d: got %v", a, b, err)
			}
		}
	}
}

func TestARetryWithTheSameKeyKeepsTheFirstDeadline(t *testing.T) {
	output := &files.Output{Files: []string{t.TempDir()}}
	for _, run := range []struct {
		key       string
		hour, day int // when the run begins on 10 March, and the day of its deadline
	}{{"monday", 5, 10}, {"monday", 7, 10}, {"tuesday", 7, 11}} {
		s := &Submitter{Output: output, Options: client.Options{Key: run.key}}
		if err := errors.Join(s.Until.Parse("06:00", time.Date(2030, 3, 10, run.hour, 0, 0, 0, time.UTC)), s.keepDeadline()); err != nil {
			t.Fatal(err)
		}
		if want := time.Date(2030, 3, run.day, 6, 0, 0, 0, time.UTC); !s.Until.Time.Equal(want) {
			t.Errorf("%+v: the deadline is %v", run, s.Until.Time)
		}
	}
}

func TestAShortenedSummaryIsWholeCharactersWithinTheLimit(t *testing.T) {
	if got := api.Shortened(strings.Repeat("я", api.LongestWord)); len(got) > api.LongestWord || !utf8.ValidString(got) || !strings.HasSuffix(got, "я...") {
		t.Errorf("got %q", got)
	}
}
