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
	options  format.Options
	sides    [3]string // the files of --performers, --tasks and --sites
	capacity int
	changes  adjust.Changes
	summary  string // of the last file read
}

func addInput(cmd *cobra.Command) *input {
	i, flags := &input{cmd: cmd}, cmd.Flags()
	flags.IntVar(&i.capacity, "capacity", 0, "capacity for performers that have none")
	flags.StringSliceVar(&i.changes.Require, "require", nil, "performers who must be in the team, as `A,B`")
	flags.StringSliceVar(&i.changes.Exclude, "exclude", nil, "performers who must not be, as `A,B`")
	flags.BoolVar(&i.changes.UnitCost, "unit-cost", false, "ignore costs: find the team with the fewest members")
	flags.BoolVar(&i.changes.AllowUnassigned, "allow-unassigned", false, "if not all the work can be done, do as much as possible")

	o := &i.options
	flags.StringVar((*string)(&o.Format), "format", "", "json, matrix, lists, pairs, points, orlib, orlib-rail or pace (default: recognised)")
	flags.StringVar(&o.Encoding, "encoding", "", "of text that is not Unicode, as in windows-1251 (default: recognised)")
	flags.StringVar(&o.Sheet, "sheet", "", "the sheet of a workbook (default: the first with a table)")
	flags.BoolVar(&o.Transpose, "transpose", false, "the matrix has a row for each task, and a column for each performer")
	flags.StringToStringVar(&o.Columns, "columns", nil, "headers that are not recognised, as `performer=Who,task=What`")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "columns to leave out, as `Email,Notes`")
	flags.StringSliceVar(&o.Accept, "accept", nil, "the only values that mean \"can do\", as `yes,maybe`")
	flags.StringVar(&o.Radius, "radius", "", "how far a performer reaches, as in 5km, for places or distances")
	flags.StringVar(&o.Separator, "separator", "", "what stands between the tasks of a list (default: recognised)")
	flags.StringVar(&o.Decimal, "decimal", "", `"." or ",", where a number such as 1,234 could be read both ways`)
	flags.StringVar(&o.Case, "case", "", "merge or keep, for names that differ only in letter case")
	flags.StringVar(&o.Repeats, "repeats", "", "first or last, for rows that repeat a name and disagree")
	flags.StringVar(&i.sides[0], "performers", "", "a `table` that adds the performers' capacities and costs")
	flags.StringVar(&i.sides[1], "tasks", "", "a `table` that adds the tasks' demands or copies")
	flags.StringVar(&i.sides[2], "sites", "", "a `table` of the places where performers are, if not at every point")
	flags.SortFlags = false
	return i
}

// files returns the given inputs with the side tables.
func (i *input) files(paths ...string) []string { return append(i.sides[:], paths...) }

// read also says how the file was understood. Only --quiet holds that back.
func (i *input) read(path string) (*problem.Instance, error) {
	if i.cmd.Flag("capacity").Changed {
		if i.changes.Capacity = &i.capacity; i.capacity < 0 {
			return nil, usagef("--capacity is %d; use 0 or more", i.capacity)
		}
	}
	options := i.options
	for k, side := range []*io.Reader{&options.Performers, &options.Tasks, &options.Sites} {
		if i.sides[k] != "" {
			file, err := os.Open(i.sides[k])
			if err != nil {
				return nil, err
			}
			defer file.Close()
			*side = file
		}
	}
	options.Describe = func(summary string) {
		if quiet, _ := i.cmd.Flags().GetBool("quiet"); !quiet {
			i.cmd.PrintErrf("%s: %s\n", displayName(path), summary)
		}
		i.summary = summary
	}
	return readFile(i.cmd, path, func(r io.Reader) (*problem.Instance, error) {
		in, err := format.Read(r, options)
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
