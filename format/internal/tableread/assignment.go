package tableread

import (
	"fmt"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Assignment reads a result from rows of a performer, a task and its units. A row without a task is an idle member of the
// team, and a row without a performer is work left unassigned.
func Assignment(f input.File) (*problem.Result, error) {
	t, err := open(f, input.Options{}, "Assignment")
	if err != nil {
		return nil, err
	}
	performer, task, units := t.Take("performer"), t.Take("task"), t.Take("units")
	if performer == table.NoColumn || task == table.NoColumn {
		return nil, fmt.Errorf("a plan needs the columns performer and task, and this has %s", t.HeaderList())
	}
	result, place := &problem.Result{Status: problem.Feasible, Unassigned: map[string]int{}}, map[string]int{}
	for row := range t.Body {
		who, what, amount := text.FromCell(row.Cell(performer)), text.FromCell(row.Cell(task)), 1
		if what == "" && row.Cell(units) != "0" && table.IsTotals(row) {
			continue
		}
		if t.CheckWidth(row); row.Cell(units) != "" {
			amount = t.Whole(row, units, "units")
		}
		if _, known := place[who]; !known && who != "" {
			place[who], result.Team = len(result.Team), append(result.Team, problem.Member{Performer: who, Units: map[string]int{}})
		}
		switch {
		case what == "" || amount == 0:
		case who == "":
			result.Unassigned[what] += amount
		default:
			member := &result.Team[place[who]]
			if member.Units[what] == 0 {
				member.Tasks = append(member.Tasks, what)
			}
			member.Units[what] += amount
		}
	}
	return result, t.Failure()
}
