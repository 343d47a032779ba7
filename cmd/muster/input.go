package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/adjust"
	"github.com/muster/muster/internal/progress"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// input holds the flags that say how to read an instance.
type input struct {
	cmd      *cobra.Command
	format   string
	capacity int
	changes  adjust.Changes
}

func addInput(cmd *cobra.Command) *input {
	i, flags := &input{cmd: cmd}, cmd.Flags()
	flags.StringVar(&i.format, "format", "", "json, orlib, orlib-rail or pace (default: recognised from the content)")
	flags.IntVar(&i.capacity, "capacity", 0, "capacity for performers that have none")
	flags.StringSliceVar(&i.changes.Require, "require", nil, "performers who must be in the team, as `A,B`")
	flags.StringSliceVar(&i.changes.Exclude, "exclude", nil, "performers who must not be, as `A,B`")
	flags.BoolVar(&i.changes.UnitCost, "unit-cost", false, "ignore costs: find the team with the fewest members")
	flags.BoolVar(&i.changes.AllowUnassigned, "allow-unassigned", false, "if not all the work can be done, do as much as possible")
	return i
}

func (i *input) read(path string) (*problem.Instance, error) {
	if i.cmd.Flag("capacity").Changed {
		if i.changes.Capacity = &i.capacity; i.capacity < 0 {
			return nil, usagef("--capacity is %d; use 0 or more", i.capacity)
		}
	}
	return readFile(i.cmd, path, func(r io.Reader) (*problem.Instance, error) {
		in, err := format.Read(r, format.Options{Format: format.Format(i.format)})
		if err != nil {
			return nil, err
		}
		return in, i.changes.Apply(in)
	})
}

// readFile parses a file, or standard input for "-", and names it in any error.
func readFile[T any](cmd *cobra.Command, path string, parse func(io.Reader) (T, error)) (value T, err error) {
	if path == "-" {
		value, err = parse(cmd.InOrStdin())
	} else if file, openErr := os.Open(path); openErr != nil {
		err = openErr
	} else {
		defer file.Close()
		value, err = parse(file)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return value, fmt.Errorf("%s: %w", displayName(path), err)
	}
	return value, nil
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return text.Safe(path)
}

// search holds the flags that solve and submit share.
type search struct {
	timeLimit time.Duration
	gap       float64
	seed      uint64
	method    string
	initial   string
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

func (s *search) display(cmd *cobra.Command) *progress.Display {
	if s.quiet {
		return progress.New(io.Discard)
	}
	return progress.New(cmd.ErrOrStderr())
}
