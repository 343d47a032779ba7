// Package files reads instances and writes results, as the flags say.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/host"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Input holds the flags that say how to read an instance.
type Input struct {
	cmd      *cobra.Command
	options  format.Options
	sides    [3]string // the files of --performers, --tasks and --sites
	capacity int
	question question
	Changes  api.Overrides
	Curve    bool          // the question is asked for each size of team
	Layout   format.Layout // of the last file read
}

// AddInput adds the flags to a command.
func AddInput(cmd *cobra.Command) *Input {
	i, flags := &Input{cmd: cmd}, cmd.Flags()
	flags.IntVar(&i.capacity, "capacity", 0, "capacity for performers that have none")
	flags.IntVar(&i.Changes.Copies, "copies", 0, "different performers that a task needs, if it has neither copies nor a demand")
	flags.StringSliceVar(&i.Changes.Require, "require", nil, "performers who must be in the team, as `A,B`")
	flags.StringSliceVar(&i.Changes.Exclude, "exclude", nil, "performers who must not be, as `A,B`")
	flags.BoolVar(&i.Changes.UnitCost, "unit-cost", false, "ignore costs: find the team with the fewest members")
	flags.BoolVar(&i.Changes.AllowUnassigned, "allow-unassigned", false, "if not all the work can be done, do as much as possible")

	o := &i.options
	flags.StringVar((*string)(&o.Format), "format", "", "json, matrix, lists, pairs, points, edges, orlib, orlib-rail or pace (default: recognised)")
	flags.StringVar(&o.Encoding, "encoding", "", "of text that is not Unicode, as in windows-1251 (default: recognised)")
	flags.StringVar(&o.Sheet, "sheet", "", "the sheet of a workbook (default: the first with a table)")
	flags.BoolVar(&o.Transpose, "transpose", false, "the matrix has a row for each task, and a column for each performer")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the table has no header row; its columns are numbered from 1")
	flags.BoolVar(&o.NoNames, "no-names", false, "the matrix has no column of names; its rows are numbered from 1")
	flags.StringToStringVar(&o.Columns, "columns", nil, "headers that are not recognised, as `performer=Who,task=What`")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "columns to leave out, as `Email,Notes`")
	flags.StringSliceVar(&o.Accept, "accept", nil, "the only values that mean \"can do\", as `yes,maybe`, or a comparison such as '>=0.7'")
	flags.StringVar(&o.Radius, "radius", "", "how far a performer reaches, as in 5km or 15min, for places or distances; min asks for the least")
	flags.StringVar(&o.Separator, "separator", "", "what stands between the tasks of a list (default: recognised)")
	flags.StringVar(&o.Decimal, "decimal", "", `"." or ",", where a number such as 1,234 could be read both ways`)
	flags.StringVar(&o.Case, "case", "", "merge or keep, for names that differ only in letter case")
	flags.StringVar(&o.Repeats, "repeats", "", "first or last, for rows that repeat a name and disagree")
	flags.StringVar(&i.sides[0], "performers", "", "a `table` that adds the performers' capacities and costs")
	flags.StringVar(&i.sides[1], "tasks", "", "a `table` that adds the tasks' demands, copies or weights")
	flags.StringVar(&i.sides[2], "sites", "", "a `table` of the places where performers are, if not at every point")
	flags.SortFlags = false
	return i
}

// Files returns the given inputs with the side tables.
func (i *Input) Files(paths ...string) []string { return append(i.sides[:], paths...) }

// Read also says how the file was understood. Only --quiet holds that back.
func (i *Input) Read(path string) (*problem.Instance, error) {
	if err := i.Check(); err != nil {
		return nil, err
	}
	options := i.options
	options.UnitCost, options.Weighted = i.Changes.UnitCost, i.Changes.Question.Weighs() || i.Curve && !i.Changes.Question.LeastRadius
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
	options.Inspect = func(layout format.Layout) {
		if h, hosted := i.cmd.ErrOrStderr().(*host.Host); hosted {
			h.Understood(layout)
		} else if quiet, _ := i.cmd.Flags().GetBool("quiet"); !quiet {
			i.cmd.PrintErrf("%s: %s\n", Name(path), layout.Summary)
		}
		i.Layout = layout
	}
	return Read(i.cmd, path, func(r io.Reader) (*problem.Instance, error) {
		in, err := format.Read(r, options)
		if err != nil {
			return nil, err
		}
		return in, i.Changes.Apply(in)
	})
}

// ReadWithin is Read for a command that answers a question. If ctx ends first, the exit status is that of an unknown answer.
func (i *Input) ReadWithin(ctx context.Context, path string) (*problem.Instance, error) {
	const grace = 600 * time.Millisecond // so that a very short limit still gives a small file its answer
	patience, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
	in, err := exit.Await(patience, func() (*problem.Instance, error) { return i.Read(path) })
	if errors.Is(err, context.Canceled) {
		return nil, exit.With(exit.Unknown, fmt.Errorf("%s: stopped before the file was read, so there is no answer", Name(path)))
	}
	return in, err
}

// Read parses a file, or standard input for "-", and names it in any error.
func Read[T any](cmd *cobra.Command, path string, parse func(io.Reader) (T, error)) (value T, err error) {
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
		return value, fmt.Errorf("%s: %w", Name(path), err)
	}
	return value, nil
}

// Name returns a path as a message shows it.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return text.Safe(path)
}
