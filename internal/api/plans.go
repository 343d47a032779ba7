package api

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// knowsPlan fails if no member of the plan to keep is a performer of the instance. The plan is then of another instance.
func knowsPlan(in *problem.Instance) error {
	if in.Keep == nil {
		return nil
	}
	RestoreNames(in, &problem.Result{Team: in.Keep})
	was := map[string]bool{}
	for _, m := range in.Keep {
		was[m.Performer] = true
	}
	if !slices.ContainsFunc(in.Performers, func(p problem.Performer) bool { return was[p.Name] }) {
		return fmt.Errorf("nobody in the plan to keep, such as %q, is a performer here; give --keep a result of this instance", in.Keep[0].Performer)
	}
	return nil
}

// RestoreNames gives a plan that was read from a workbook the instance's full names. A name that is too long for a cell was
// cut short when the workbook was written.
func RestoreNames(in *problem.Instance, plan *problem.Result) {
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
