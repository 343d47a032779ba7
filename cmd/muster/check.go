package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE RESULT",
		Short: "Verify a result against its instance",
		Long: `Check verifies a result with code that the search does not share: who does what, capacities,
the cost, and a claimed shortage. It does not prove the lower bound again.
RESULT may also be a CSV or XLSX plan that someone has edited; of a workbook, the Assignment sheet counts.

Give it the same flags that changed the instance when it was solved. The exit status is 0 if the
result is valid, and 1 if it is not.`,
		Example: `  muster solve examples/on-call.json -o team.json
  muster check examples/on-call.json team.json`,
		Args: takes(2),
	}
	input := addInput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := input.read(args[0])
		if err != nil {
			return err
		}
		result, err := readFile(cmd, args[1], format.ReadResult)
		if err != nil {
			return err
		}
		if len(result.Unassigned) > 0 && !in.AllowUnassigned {
			return fmt.Errorf("%s leaves %s unassigned; if that is meant, check it with --allow-unassigned",
				displayName(args[1]), text.List(slices.Sorted(maps.Keys(result.Unassigned)), 12))
		}
		if isPlan := result.StopReason == "" && result.Objective == nil; isPlan {
			result.Objective = new(costOf(in, result.Performers()))
		}
		if err := problem.Check(in, result); err != nil {
			return fmt.Errorf("%s is not valid:\n- %s", displayName(args[1]), strings.ReplaceAll(err.Error(), "\n", "\n- "))
		}
		verdict := "the shortage is real, so there is no team"
		if result.Status != problem.Infeasible {
			work := "all the work"
			if len(result.Unassigned) > 0 {
				work = "as much work as can be done"
			}
			verdict = fmt.Sprintf("the team of %d does %s, at a cost of %s", len(result.Team), work, decimal.String(*result.Objective))
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Valid: %s.\n", verdict)
		return err
	}
	return cmd
}

func costOf(in *problem.Instance, team []string) float64 {
	isMember := map[string]bool{}
	for _, name := range team {
		isMember[name] = true
	}
	var prices []float64
	for _, p := range in.Performers {
		if isMember[p.Name] {
			prices = append(prices, p.Price())
		}
	}
	scaled, places, _ := decimal.Scale(prices)
	var sum int64
	for _, price := range scaled {
		sum += price
	}
	return decimal.Float(sum, places)
}
