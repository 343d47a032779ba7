package tableread

import (
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// stateAssumptions gathers in the main table the assumptions that can be judged only once every table has been read.
func (r *reader) stateAssumptions(main *table.Table) {
	given := map[string]bool{}
	for _, t := range r.tables(main) {
		for role := range t.Roles {
			given[role] = true
		}
	}
	for _, s := range r.subjects {
		suspect.Unused(s.table, s.of, given)
	}
	for _, t := range r.tables(main)[1:] {
		for _, a := range t.Assumptions {
			main.Assume(a.Remedy, "In --%s: %s", t.Side, a.Text)
		}
	}
	r.checkFlags(main, given)
	r.checkDemands(main)
}

// tables returns the main table, and then the side tables.
func (r *reader) tables(main *table.Table) []*table.Table {
	all := []*table.Table{main}
	for _, side := range sideFlags {
		if t := r.sides[side].table; t != nil {
			all = append(all, t)
		}
	}
	return all
}

// checkFlags states an assumption for each entry of --ignore that named nothing, and each of --columns that gave no role.
func (r *reader) checkFlags(main *table.Table, given map[string]bool) {
	var headers []string
	for _, t := range r.tables(main) {
		headers = append(headers, t.Header.Cells...)
	}
	for _, stray := range slices.Sorted(maps.Keys(main.Strays)) {
		if !main.Strays[stray] {
			main.AssumeIdle("--ignore "+input.ListArgument(stray), "no column has that header"+text.Suggest(stray, slices.Values(headers)))
		}
	}
	for _, role := range strings.Fields("capacity cost required excluded available status demand copies weight value conflict") {
		for _, t := range r.tables(main) {
			if header := t.Columns[role]; header != "" && !given[role] && !main.IsAssumedAbout(header) {
				main.AssumeIdle("--columns "+role+"="+input.Argument(header), "a table of this shape cannot give the "+role)
			}
		}
	}
}

// checkDemands states the two assumptions that demands can bring: that a weight counts for each unit, and that the value of a pair
// is not the amount that it can supply.
func (r *reader) checkDemands(t *table.Table) {
	const highestLevel = 5 // of the usual scales of skill
	if !slices.ContainsFunc(r.Tasks, func(task problem.Task) bool { return task.Demand > 1 }) {
		return
	}
	if t.Weighted && !t.Denied["demand"] && !slices.ContainsFunc(r.Tasks, func(task problem.Task) bool { return task.Demand > 1 && task.Worth() != float64(task.Demand) }) {
		t.Assume("--columns demand=", "Each task's demand equals its weight, and a weight counts for every unit of demand, so a task is worth the square of that number.")
	}
	if !r.Scored || !strings.Contains(strings.Join(t.Accept, ""), ">") {
		return
	}
	header, isShort, highest := t.Header.Cell(t.Assigned("value")), false, 0.0
	for _, mentions := range r.Mentions {
		for _, m := range mentions {
			if m.Task >= 0 {
				isShort, highest = isShort || m.Value() < float64(r.Tasks[m.Task].Demand), max(highest, m.Value())
			}
		}
	}
	if isShort && (highest > highestLevel || heading.Amount.Fits(header)) {
		t.Assume("", "A value that --accept takes only says that the performer can do the task, and then it may take all of the task's demand. The values are not added up as amounts.")
	}
}
