package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/adjust"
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
