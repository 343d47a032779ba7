package files

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Verify checks the result or the plan that was read from a path, and words what it has shown.
func Verify(in *problem.Instance, result *problem.Result, path string) (string, error) {
	if len(result.Unassigned) > 0 && !in.AllowUnassigned {
		return "", fmt.Errorf("%s leaves %s unassigned; if that is meant, check it with --allow-unassigned",
			Name(path), text.List(slices.Sorted(maps.Keys(result.Unassigned)), 12))
	}
	if isPlan := result.StopReason == "" && result.Objective == nil; isPlan {
		restoreNames(in, result)
		result.Objective = new(costOf(in, result.Performers()))
	}
	if err := problem.Check(in, result); err != nil {
		return "", fmt.Errorf("%s is not valid:\n- %s", Name(path), strings.ReplaceAll(err.Error(), "\n", "\n- "))
	}
	verdict := "the shortage is real, so there is no team"
	if result.Status != problem.Infeasible {
		work := "all the work"
		if len(result.Unassigned) > 0 {
			work = "as much work as can be done"
		}
		verdict = fmt.Sprintf("the team of %d does %s, at a cost of %s", len(result.Team), work, decimal.String(*result.Objective))
	}
	return verdict, nil
}

// restoreNames puts back the names that were too long for a workbook's cells.
func restoreNames(in *problem.Instance, plan *problem.Result) {
	full := map[string]string{}
	learn := func(name string) {
		if cut := text.FromCell(text.InWorkbook(name)); cut != name {
			full[cut] = name
		}
	}
	for _, t := range in.Tasks {
		learn(t.Name)
	}
	for _, p := range in.Performers {
		learn(p.Name)
	}
	restored := func(units map[string]int) map[string]int {
		byName := make(map[string]int, len(units))
		for task, amount := range units {
			byName[cmp.Or(full[task], task)] = amount
		}
		return byName
	}
	plan.Unassigned = restored(plan.Unassigned)
	for k := range plan.Team {
		m := &plan.Team[k]
		m.Performer, m.Units = cmp.Or(full[m.Performer], m.Performer), restored(m.Units)
		for x, task := range m.Tasks {
			m.Tasks[x] = cmp.Or(full[task], task)
		}
	}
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
