package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/problem"
)

func genCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen [matrix|points]",
		Short: "Generate a random instance",
		Long: `Gen writes a random instance as JSON. The same flags and seed give the same instance.

In a matrix, each performer can do each task with a given probability. With points, the tasks are
random places in a unit square; each performer stands at one and reaches all within the radius.`,
		Example: `  muster gen -o demo.json
  muster gen matrix --performers 150 --tasks 300 --density 0.04 --capacity 8-14 --seed 7
  muster gen points --tasks 2000 --radius 0.05 --capacity 12 | muster solve - --time-limit 10s`,
		Args: cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs), ValidArgs: []string{"matrix", "points"},
	}
	var shape problem.Shape
	set := cmd.Flags()
	set.IntVar(&shape.Performers, "performers", 0, "number of performers (default: 60, or for points one at each)")
	set.IntVar(&shape.Tasks, "tasks", 100, "number of tasks")
	set.Var(span{&shape.MinCapacity, &shape.MaxCapacity}, "capacity", "each capacity, as in 8, or drawn from a range, as in 5-12 (default: no limit)")
	set.Var(span{&shape.MinCost, &shape.MaxCost}, "cost", "each cost, or a range to draw from (default: 1)")
	set.Uint64Var(&shape.Seed, "seed", 0, "seed of the random numbers")
	density := set.Float64("density", 0.1, "matrix: the probability that a performer can do a task")
	radius := set.Float64("radius", 0.2, "points: how far a performer reaches")
	paths := flags.AddPaths(cmd, "write to this `file`, not to standard output; may be repeated")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		points := len(args) == 0 && set.Changed("radius") || len(args) == 1 && args[0] == "points"
		var in *problem.Instance
		switch {
		case points && set.Changed("density") || !points && set.Changed("radius"):
			return exit.Usagef("--density is for a matrix and --radius is for points; give only the one that fits")
		case points:
			shape.Performers = cmp.Or(shape.Performers, shape.Tasks)
			in, err = shape.Points(*radius)
		default:
			shape.Performers = cmp.Or(shape.Performers, 60)
			in, err = shape.Matrix(*density)
		}
		if err != nil {
			return exit.Usagef("%w", err)
		}
		if len(paths()) == 0 {
			return format.WriteInstance(cmd.OutOrStdout(), in)
		}
		for _, path := range paths() {
			err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return format.WriteInstance(w, in) }))
		}
		return err
	}
	return cmd
}

// span is a flag that takes N or LOW-HIGH.
type span struct{ low, high *int }

func (span) Type() string   { return "range" }
func (span) String() string { return "" }

func (s span) Set(value string) error {
	first, second, isRange := strings.Cut(value, "-")
	if !isRange {
		second = first
	}
	low, errLow := strconv.Atoi(first)
	high, errHigh := strconv.Atoi(second)
	if errLow != nil || errHigh != nil || high < max(low, 1) {
		return fmt.Errorf("%q is neither a whole number above 0 nor a rising range such as 5-12", value)
	}
	*s.low, *s.high = low, high
	return nil
}
