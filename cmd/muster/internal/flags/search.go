package flags

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/problem"
)

// Search holds the flags that tune a search. They are bound to a client.Options, whether the search runs here or on a cluster.
type Search struct {
	Job   client.Options
	cmd   *cobra.Command
	start string
	Quiet bool
}

var methods = []string{"auto", "paper-bnb", "enumerate", "bracket", "potentials", "min-element", "north-west", "augment"}

// AddLimits adds the flags that every search has: the time limit, the gap, the seed and --quiet.
func AddLimits(cmd *cobra.Command) *Search {
	s, flags := &Search{Job: client.Options{Method: "auto"}, cmd: cmd}, cmd.Flags()
	flags.DurationVar(&s.Job.TimeLimit, "time-limit", 0, "stop after this long, as in 90s or 2h, with the best team so far (default: no limit)")
	flags.Float64Var(&s.Job.Gap, "gap", 0, "stop once the team is proved to be within this share of the optimum, as in 0.01")
	flags.Uint64Var(&s.Job.Seed, "seed", 0, "varies the search; on one thread, the same seed repeats it exactly")
	flags.BoolVarP(&s.Quiet, "quiet", "q", false, "show no progress")
	return s
}

// AddSearch is AddLimits with the flags that choose the method and the first team.
func AddSearch(cmd *cobra.Command) *Search {
	s, flags := AddLimits(cmd), cmd.Flags()
	flags.StringVar(&s.Job.Method, "method", "auto", "auto, or one of the paper's: "+strings.Join(methods[1:], ", "))
	flags.StringVar(&s.Job.Initial, "initial", "", "where the paper's method of potentials starts: min-element (the default) or north-west")
	flags.StringVar(&s.start, "start", "", "begin with the team in this result `file`; the answer is then no worse")
	return s
}

// Check fails if a flag is out of range, or does not suit the method.
func (s *Search) Check() error {
	switch {
	case s.Job.TimeLimit < 0:
		return exit.Usagef("--time-limit is %v; use a positive duration, or 0 for no limit", s.Job.TimeLimit)
	case !(s.Job.Gap >= 0 && s.Job.Gap < 1):
		return exit.Usagef("--gap is %v; use a share from 0 to below 1, such as 0.01 for 1%%", s.Job.Gap)
	case !slices.Contains(methods, s.Job.Method):
		return exit.Usagef("--method is %q; use %s", s.Job.Method, strings.Join(methods, ", "))
	case !slices.Contains([]string{"", "min-element", "north-west"}, s.Job.Initial):
		return exit.Usagef("--initial is %q; use min-element or north-west", s.Job.Initial)
	case s.Job.Initial != "" && !slices.Contains([]string{"potentials", "enumerate", "bracket", "paper-bnb"}, s.Job.Method):
		return exit.Usagef("--initial is for the methods potentials, enumerate, bracket and paper-bnb, not for %s", s.Job.Method)
	}
	return nil
}

// Options returns the options that the flags give, with the team that it reads from the file of --start.
func (s *Search) Options() (client.Options, error) {
	if s.start == "" {
		return s.Job, nil
	}
	team, err := readTeam(s.cmd, s.start, "start from")
	s.Job.Start = (&problem.Result{Team: team}).Performers()
	return s.Job, err
}

// Display returns where progress is shown: on standard error, or with --quiet nowhere.
func (s *Search) Display() *show.Display {
	if s.Quiet {
		return show.New(io.Discard)
	}
	return show.New(s.cmd.ErrOrStderr())
}

// AddThreads adds --threads.
func AddThreads(cmd *cobra.Command, count *int) {
	cmd.Flags().IntVar(count, "threads", 0, "threads to search with (default: all cores)")
}

// CheckThreads fails if the named flag's count of threads is out of range.
func CheckThreads(flag string, count int) error {
	const mostThreads = 4096
	if count < 0 || count > mostThreads {
		return exit.Usagef("--%s is %d; use 1 to %d", flag, count, mostThreads)
	}
	return nil
}
