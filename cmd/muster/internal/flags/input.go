package flags

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// Input holds the flags that say how to read an instance, and what to ask of it. Check completes its files.Input.
type Input struct {
	files.Input
	cmd *cobra.Command
	// conversions has a function for each flag that is not bound straight to its field, in the order of their declaration.
	conversions []func() error
}

// AddInput adds the flags to a command.
func AddInput(cmd *cobra.Command) *Input {
	i, flags := &Input{Input: files.Input{Console: cmd}, cmd: cmd}, cmd.Flags()
	optional(i, &i.Overrides.Capacity, flags.Int, "capacity", "capacity for performers that have none")
	flags.IntVar(&i.Overrides.Copies, "copies", 0, "different performers that a task needs, if it has neither copies nor a demand")
	flags.StringSliceVar(&i.Overrides.Require, "require", nil, "performers who must be in the team, as `A,B`")
	flags.StringSliceVar(&i.Overrides.Exclude, "exclude", nil, "performers who must not be, as `A,B`")
	flags.BoolVar(&i.Overrides.UnitCost, "unit-cost", false, "ignore costs: find the team with the fewest members")
	flags.BoolVar(&i.Overrides.AllowUnassigned, "allow-unassigned", false, "if not all the work can be done, do as much as possible")

	o := &i.Options
	flags.StringVar((*string)(&o.Format), "format", "", "json, matrix, lists, pairs, points, edges, coverage, orlib, orlib-rail or pace (default: recognised)")
	flags.StringVar(&o.Encoding, "encoding", "", "of text that is not Unicode, as in windows-1251 (default: recognised)")
	flags.StringVar(&o.Sheet, "sheet", "", "the sheet of a workbook (default: the first with a table)")
	flags.BoolVar(&o.Transpose, "transpose", false, "each row is a task: of a matrix, or with --format lists of lists of performers")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the table has no header row; its columns are numbered from 1")
	flags.BoolVar(&o.NoNames, "no-names", false, "the matrix has no column of names; its rows are numbered from 1")
	flags.StringToStringVar(&o.Columns, "columns", nil, "headers that are not recognised, as `performer=Who,task=What`")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "columns to leave out, as `Email,Notes`; or rows of a matrix, or tasks in lists")
	flags.StringSliceVar(&o.Accept, "accept", nil, "the only values that mean \"can do\", as `yes,maybe`, or a comparison such as '>=0.7'")
	flags.StringVar(&o.Radius, "radius", "", "how far a performer reaches, as in 5km or 15min, for places or distances; min asks for the least")
	flags.StringVar(&o.Separator, "separator", "", "what stands between the tasks of a list (default: recognised)")
	flags.StringSliceVar(&o.Split, "split", nil, "what else divides the names in a list, as `/,and,ranges`; or none")
	flags.StringVar(&o.Mirror, "mirror", "", "yes if a table among the same places holds both ways and each place serves itself, or no")
	flags.StringVar(&o.Hidden, "hidden", "", "read or skip, for a workbook's hidden rows and columns")
	flags.StringVar(&o.Decimal, "decimal", "", `"." or ",", where a number such as 1,234 could be read both ways`)
	flags.StringVar(&o.Case, "case", "", "merge or keep, for names that differ only in letter case")
	flags.StringVar(&o.Repeats, "repeats", "", "first or last, for rows that repeat a name and disagree")
	flags.StringVar(&i.Performers, "performers", "", "a `table` that adds the performers' capacities and costs")
	flags.StringVar(&i.Tasks, "tasks", "", "a `table` that adds the tasks' demands, copies or weights")
	flags.StringVar(&i.Sites, "sites", "", "a `table` of the places where performers are, if not at every point")
	flags.BoolVar(&i.Overrides.Strict, "strict", false, "refuse a file that could only be read under an assumption")
	flags.SortFlags = false
	return i
}

// whenGiven has Check call convert if the named flag is given.
func (i *Input) whenGiven(name string, convert func() error) {
	i.conversions = append(i.conversions, func() error {
		if !i.cmd.Flags().Changed(name) {
			return nil
		}
		return convert()
	})
}

// optional declares a flag for a field that stays nil unless the flag is given.
func optional[T any](i *Input, field **T, declare func(name string, value T, usage string) *T, name, usage string) {
	var zero T
	value := declare(name, zero, usage)
	i.whenGiven(name, func() error {
		*field = value
		return nil
	})
}

// Check turns the flags into the overrides and the question, and fails if they are out of range or contradict each other.
// It may be called again.
func (i *Input) Check() error {
	if i.Curve {
		return i.check(problem.Question.CheckCurve)
	}
	return i.check(problem.Question.Check)
}

// CheckSearch is Check for a command that searches.
func (i *Input) CheckSearch() error {
	if i.Curve {
		return i.Check()
	}
	return i.check(problem.Question.CheckSolve)
}

func (i *Input) check(checkQuestion func(q problem.Question, allowUnassigned bool) error) error {
	for _, convert := range i.conversions {
		if err := convert(); err != nil {
			return err
		}
	}
	o, given := &i.Overrides, i.cmd.Flags().Changed
	i.Quiet, _ = i.cmd.Flags().GetBool("quiet") // not every command has it
	o.Question.LeastRadius = strings.EqualFold(strings.TrimSpace(i.Options.Radius), "min")
	switch err := checkQuestion(o.Question, o.AllowUnassigned); {
	case o.Capacity != nil && *o.Capacity < 0:
		return exit.Usagef("--capacity is %d; use 0 or more", *o.Capacity)
	case given("copies") && o.Copies < 1:
		return exit.Usagef("--copies is %d; use 1 or more", o.Copies)
	case given("alternatives") && o.Question.Alternatives < 1:
		return exit.Usagef("--alternatives is %d; use 1 or more", o.Question.Alternatives)
	case err != nil:
		return exit.Usagef("%w", err)
	}
	return nil
}

// Settings lists the flags that change the instance, for a job's status.
func (i *Input) Settings() string {
	return api.Settings(func(name string) string {
		flag := i.cmd.Flags().Lookup(name)
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			return strings.Join(list.GetSlice(), ", ")
		} else if !flag.Changed {
			return ""
		} else if slices.Contains(i.Files(), flag.Value.String()) {
			return filepath.Base(flag.Value.String())
		}
		return flag.Value.String()
	})
}

// Read checks the flags, and reads the instance as they say.
func (i *Input) Read(path string) (*problem.Instance, error) {
	if err := i.Check(); err != nil {
		return nil, err
	}
	return i.Input.Read(path)
}
