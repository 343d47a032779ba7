package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/format"
)

// search holds the flags that solve and submit share.
type search struct {
	job   client.Options
	start string
	quiet bool
}

var methods = []string{"auto", "paper-bnb", "enumerate", "bracket", "potentials", "min-element", "north-west", "augment"}

// addLimits adds the flags that any search has.
func addLimits(cmd *cobra.Command) *search {
	s, flags := &search{job: client.Options{Method: "auto"}}, cmd.Flags()
	flags.DurationVar(&s.job.TimeLimit, "time-limit", 0, "stop after this long, as in 90s or 2h, with the best team so far (default: no limit)")
	flags.Float64Var(&s.job.Gap, "gap", 0, "stop once the team is proved to be within this share of the optimum, as in 0.01")
	flags.Uint64Var(&s.job.Seed, "seed", 0, "varies the search; on one thread, the same seed repeats it exactly")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress")
	return s
}

func addSearch(cmd *cobra.Command) *search {
	s, flags := addLimits(cmd), cmd.Flags()
	flags.StringVar(&s.job.Method, "method", "auto", "auto, or one of the paper's: "+strings.Join(methods[1:], ", "))
	flags.StringVar(&s.job.Initial, "initial", "", "where the paper's method of potentials starts: min-element (the default) or north-west")
	flags.StringVar(&s.start, "start", "", "begin with the team in this result `file`; the answer is then no worse")
	return s
}

func (s *search) validate() error {
	switch {
	case s.job.TimeLimit < 0:
		return exit.Usagef("--time-limit is %v; use a positive duration, or 0 for no limit", s.job.TimeLimit)
	case !(s.job.Gap >= 0 && s.job.Gap < 1):
		return exit.Usagef("--gap is %v; use a share from 0 to below 1, such as 0.01 for 1%%", s.job.Gap)
	case !slices.Contains(methods, s.job.Method):
		return exit.Usagef("--method is %q; use %s", s.job.Method, strings.Join(methods, ", "))
	case !slices.Contains([]string{"", "min-element", "north-west"}, s.job.Initial):
		return exit.Usagef("--initial is %q; use min-element or north-west", s.job.Initial)
	case s.job.Initial != "" && !slices.Contains([]string{"potentials", "enumerate", "bracket", "paper-bnb"}, s.job.Method):
		return exit.Usagef("--initial is for the methods potentials, enumerate, bracket and paper-bnb, not for %s", s.job.Method)
	}
	return nil
}

// options returns what the flags say, with the team of --start.
func (s *search) options(cmd *cobra.Command) (client.Options, error) {
	if s.start == "" {
		return s.job, nil
	}
	result, err := files.Read(cmd, s.start, format.ReadResult)
	if err == nil && len(result.Team) == 0 {
		err = fmt.Errorf("%s has no team to start from", files.Name(s.start))
	}
	if err == nil {
		s.job.Start = result.Performers()
	}
	return s.job, err
}

func (s *search) display(cmd *cobra.Command) *show.Display {
	if s.quiet {
		return show.New(io.Discard)
	}
	return show.New(cmd.ErrOrStderr())
}
