package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/progress"
)

// search holds the flags that solve and submit share.
type search struct {
	timeLimit time.Duration
	gap       float64
	seed      uint64
	method    string
	initial   string
	start     string
	quiet     bool
}

var methods = []string{"auto", "paper-bnb", "enumerate", "bracket", "potentials", "min-element", "north-west", "augment"}

func addSearch(cmd *cobra.Command) *search {
	s, flags := &search{}, cmd.Flags()
	flags.DurationVar(&s.timeLimit, "time-limit", 0, "stop after this long, as in 90s or 2h, with the best team so far (default: no limit)")
	flags.Float64Var(&s.gap, "gap", 0, "stop once the team is proved to be within this share of the optimum, as in 0.01")
	flags.Uint64Var(&s.seed, "seed", 0, "varies the search; on one thread, the same seed repeats it exactly")
	flags.StringVar(&s.method, "method", "auto", "auto, or one of the paper's: "+strings.Join(methods[1:], ", "))
	flags.StringVar(&s.initial, "initial", "", "where the paper's method of potentials starts: min-element (the default) or north-west")
	flags.StringVar(&s.start, "start", "", "begin with the team in this result `file`; the answer is then no worse")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress")
	return s
}

func (s *search) validate() error {
	switch {
	case s.timeLimit < 0:
		return usagef("--time-limit is %v; use a positive duration, or 0 for no limit", s.timeLimit)
	case !(s.gap >= 0 && s.gap < 1):
		return usagef("--gap is %v; use a share from 0 to below 1, such as 0.01 for 1%%", s.gap)
	case !slices.Contains(methods, s.method):
		return usagef("--method is %q; use %s", s.method, strings.Join(methods, ", "))
	case !slices.Contains([]string{"", "min-element", "north-west"}, s.initial):
		return usagef("--initial is %q; use min-element or north-west", s.initial)
	case s.initial != "" && !slices.Contains([]string{"potentials", "enumerate", "bracket", "paper-bnb"}, s.method):
		return usagef("--initial is for the methods potentials, enumerate, bracket and paper-bnb, not for %s", s.method)
	}
	return nil
}

func (s *search) startTeam(cmd *cobra.Command) ([]string, error) {
	if s.start == "" {
		return nil, nil
	}
	result, err := readFile(cmd, s.start, format.ReadResult)
	if err == nil && len(result.Team) == 0 {
		err = fmt.Errorf("%s has no team to start from", displayName(s.start))
	}
	if err != nil {
		return nil, err
	}
	return result.Performers(), nil
}

func (s *search) display(cmd *cobra.Command) *progress.Display {
	if s.quiet {
		return progress.New(io.Discard)
	}
	return progress.New(cmd.ErrOrStderr())
}
