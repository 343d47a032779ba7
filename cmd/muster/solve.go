package main

import (
	"cmp"
	"context"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/embedded"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/progress"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

const mostThreads = 4096

type solver struct {
	*search
	input            *input
	output           *output
	threads, workers int
	dataDir          string
	team             []string // to start from
	history          history
}

// history is how the bounds have closed so far.
type history struct {
	mu  sync.Mutex
	all []report.Mark
}

func (h *history) add(p bnb.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if last := len(h.all) - 1; last < 0 || h.all[last].Objective != p.Objective || h.all[last].LowerBound != p.LowerBound {
		h.all = append(h.all, report.Mark{Seconds: p.Elapsed.Seconds(), Objective: p.Objective, LowerBound: p.LowerBound})
	}
}

func (h *history) marks() []report.Mark {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.all
}

func solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the smallest team on this machine",
		Long: `Solve finds the smallest (or cheapest) team for an instance, and proves it.

FILE is a table in CSV or XLSX (a matrix, lists, pairs, distances or places), muster's JSON, or a
benchmark file, and may be gzipped; "-" is standard input. At the time limit, or on Ctrl-C,
solve prints the best team so far with its lower bound.`,
		Example: `  muster solve examples/on-call.json
  muster solve examples/on-call.json --exclude Priya --allow-unassigned
  muster solve examples/relays.csv --radius 9km --capacity 6 -o relays.html
  muster solve scp41.txt --capacity 12 --time-limit 90s -o team.json
  muster solve demo.json --method paper-bnb
  muster solve hard.json --workers 8 --data-dir proof    # run it again to resume`,
		Args: takes(1),
	}
	s := &solver{search: addSearch(cmd), input: addInput(cmd), output: addOutput(cmd)}
	cmd.Flags().IntVar(&s.threads, "threads", 0, "threads to search with (default: all cores)")
	cmd.Flags().IntVar(&s.workers, "workers", 0, "run an embedded cluster with this many one-thread workers")
	cmd.Flags().StringVar(&s.dataDir, "data-dir", "", "keep the embedded cluster's proof in this `folder`, and resume from it")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := cmp.Or(s.validate(), checkThreads("threads", s.threads), checkThreads("workers", s.workers), s.output.check(s.input.files(args[0])...)); err != nil {
			return err
		}
		if s.team, err = s.startTeam(cmd); err != nil {
			return err
		}
		display := s.display(cmd)
		in, result, err := s.solveInTime(cmd.Context(), args[0], display)
		if display.Clear(); err != nil {
			return err
		}
		if in == nil {
			in = &problem.Instance{} // the time ran out while it was being read
		}
		return s.output.write(&report.Report{Name: filepath.Base(args[0]), Instance: in, Result: result, History: s.history.marks()})
	}
	return cmd
}

func checkThreads(flag string, count int) error {
	if count < 0 || count > mostThreads {
		return usagef("--%s is %d; use 1 to %d", flag, count, mostThreads)
	}
	return nil
}

func withTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(ctx, limit)
	}
	return context.WithCancel(ctx)
}

// solveInTime holds the time limit, and Ctrl-C, even while the input is stalled or still being read.
func (s *solver) solveInTime(ctx context.Context, path string, display *progress.Display) (*problem.Instance, *problem.Result, error) {
	start := time.Now()
	ctx, cancel := withTimeLimit(ctx, s.timeLimit)
	defer cancel()
	var (
		in     *problem.Instance
		result *problem.Result
	)
	done := make(chan error, 1)
	go func() {
		var err error
		if in, err = s.input.read(path); err == nil {
			err = s.output.suits(in)
		}
		if err == nil {
			result, err = s.solve(ctx, in, path, display, start)
		}
		done <- err
	}()
	late := make(chan struct{})
	defer context.AfterFunc(ctx, func() { time.AfterFunc(600*time.Millisecond, func() { close(late) }) })()
	var err error
	select {
	case err = <-done:
	case <-late:
		if s.history.marks() == nil {
			unknown := engine.Unknown(engine.StopReason(ctx))
			unknown.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
			return nil, unknown, nil
		}
		err = <-done
	}
	if err == nil {
		result.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	}
	return in, result, err
}

func (s *solver) solve(ctx context.Context, in *problem.Instance, path string, display *progress.Display, start time.Time) (*problem.Result, error) {
	options := bnb.Options{Threads: s.threads, Seed: s.seed, Gap: s.gap, Start: s.team, Progress: func(p bnb.Progress) {
		p.Elapsed = time.Since(start)
		s.history.add(p)
		display.Show(p)
	}}
	if alone := s.workers == 0 && s.dataDir == ""; alone && s.method == "auto" {
		return bnb.Solve(ctx, in, options)
	} else if alone {
		return paper.Solve(ctx, in, paper.Options{Options: options, Method: paper.Method(s.method), Initial: paper.Method(s.initial)})
	}
	options.Threads = cmp.Or(s.workers, s.threads, runtime.GOMAXPROCS(0))
	return embedded.Solve(ctx, in, embedded.Options{
		Options: options, Name: filepath.Base(path), Method: s.method, Initial: s.initial, DataDir: s.dataDir,
		Resuming: func(seconds float64) {
			display.Note("resuming the proof in %s, which has run for %.1f s", displayName(s.dataDir), seconds)
		},
	})
}
