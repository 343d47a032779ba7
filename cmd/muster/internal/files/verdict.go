package files

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Verdict checks a result against its instance, and returns a sentence that says what is confirmed. The result may also be a
// plan that someone has edited, which states no objective. The path names the result's file in errors.
func Verdict(in *problem.Instance, result *problem.Result, path string) (string, error) {
	if err := in.Validate(); err != nil {
		return "", err
	}
	if len(result.Unassigned) > 0 && !in.AllowUnassigned && !in.Weighs() {
		return "", fmt.Errorf("%s leaves %s unassigned; if that is meant, check it with --allow-unassigned, or with its --max-team, --budget or --cover",
			Name(path), text.List(slices.Sorted(maps.Keys(result.Unassigned)), 12))
	}
	if isPlan := result.StopReason == "" && result.Objective == nil; isPlan {
		api.RestoreNames(in, result)
		result.Minimised, result.Objective = in.Minimised(), new(problem.FiguresOf(in, result).Of(in.Minimised()))
	}
	if err := problem.Check(in, result); err != nil {
		return "", fmt.Errorf("%s is not valid:\n- %s", Name(path), strings.ReplaceAll(err.Error(), "\n", "\n- "))
	}
	switch {
	case result.Shortage != nil:
		return "the shortage is real, so there is no team", nil
	case result.Status == problem.Infeasible && in.LeastRadius:
		return "it claims that the limits leave no team, which only a search can confirm", nil
	case result.Status == problem.Infeasible:
		return "the required performers are over the limits, so there is no team", nil
	}
	f, work := problem.FiguresOf(in, result), "all the work"
	switch {
	case in.LeastRadius:
		work += " within " + text.Distance(f.Worst, in.Unit)
	case len(result.Unassigned) > 0 && in.Weighs():
		work = text.Done(f)
	case len(result.Unassigned) > 0:
		work = "as much work as can be done"
	}
	return fmt.Sprintf("the team of %d does %s, at a cost of %s", len(result.Team), work, decimal.String(f.Cost)), nil
}
