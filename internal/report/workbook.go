package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// writeXLSX writes a workbook. Names are stored as text cells, which no spreadsheet evaluates as formulas.
func (r *Report) writeXLSX(w io.Writer) error {
	assignment := r.assignmentSheet()
	if len(assignment) > excelize.TotalRows {
		return errors.New("the assignment has more rows than a workbook can hold; write it as .csv")
	}
	book := excelize.NewFile()
	defer book.Close()
	err := errors.Join(book.SetSheetName("Sheet1", "Team"), writeSheet(book, "Team", r.teamSheet()), writeSheet(book, "Assignment", assignment),
		writeSheet(book, "Summary", r.summarySheet()))
	if err == nil && r.Result.Changes != nil {
		err = writeSheet(book, "Moves", r.movesSheet())
	}
	if err != nil {
		return err
	}
	return book.Write(w)
}

// extra returns the headers of the instance's extra columns about tasks or about performers, and a function that gives their cells
// for a name.
func (r *Report) extra(ofTasks bool) (headers []any, of func(name string) []any) {
	columns := slices.DeleteFunc(slices.Clone(r.Instance.ExtraColumns), func(c problem.ExtraColumn) bool { return c.OfTasks != ofTasks })
	for _, c := range columns {
		headers = append(headers, text.InWorkbook(c.Header))
	}
	return headers, func(name string) (cells []any) {
		for _, c := range columns {
			// A number stays a number, unless it would then be written otherwise, as 007 would.
			if number, err := strconv.ParseFloat(c.Cells[name], 64); err == nil && decimal.String(number) == c.Cells[name] && math.Abs(number) < 1e11 {
				cells = append(cells, number)
			} else {
				cells = append(cells, text.InWorkbook(c.Cells[name]))
			}
		}
		return cells
	}
}

// teamSheet has a row for each member, with all its tasks in one cell and the user's own columns about it.
func (r *Report) teamSheet() [][]any {
	const mostListed = 500 // a cell holds 32,767 characters, and the sheet Assignment has all
	headers, extraOf := r.extra(false)
	rows, performers := [][]any{append([]any{"performer", "cost", "capacity", "load", "tasks"}, headers...)}, r.performers()
	for _, m := range r.Result.Team {
		p, tasks := performers[m.Performer], make([]string, len(m.Tasks))
		for k, task := range m.Tasks[:min(len(tasks), mostListed)] {
			tasks[k] = chip{task, m.Units[task]}.String()
		}
		rows = append(rows, append([]any{text.InWorkbook(m.Performer), p.Price(), orBlank(p.Capacity), m.Load(), text.InWorkbook(text.List(tasks, mostListed))}, extraOf(m.Performer)...))
	}
	return rows
}

// assignmentSheet has a row for each assigned pair, with the user's own columns about its task.
func (r *Report) assignmentSheet() [][]any {
	rows := [][]any{{"performer", "task", "units"}}
	headers, valuesOf := r.values()
	for _, header := range headers {
		rows[0] = append(rows[0], header)
	}
	extraHeaders, extraOf := r.extra(true)
	for _, header := range extraHeaders { // the prefix keeps a column from being taken for the plan's own when it is read back
		rows[0] = append(rows[0], fmt.Sprint("task's ", header))
	}
	r.assignment(func(performer, task string, units int) {
		row := append([]any{text.InWorkbook(performer), text.InWorkbook(task), units}, make([]any, len(headers))...)
		for k, value := range valuesOf(performer, task) {
			row[3+k] = value
		}
		rows = append(rows, append(row, extraOf(task)...))
	})
	return rows
}

func (r *Report) summarySheet() [][]any {
	rows := [][]any{
		{"instance", r.Name}, {"verdict", text.Verdict(r.Instance, r.Result)}, {"status", string(r.Result.Status)}, {"stop reason", string(r.Result.StopReason)},
		{"objective", orBlank(r.Result.Objective)}, {"lower bound", r.Result.LowerBound}, {"members", len(r.Result.Team)}, {"seconds", r.Result.Stats.Seconds},
		{"minimised", string(r.Result.Minimised)},
	}
	if undone := text.Unassigned(r.Result); undone > 0 {
		rows = append(rows, []any{"units undone", undone})
	}
	for _, a := range r.Result.Assumptions {
		rows = append(rows, []any{"assumption", text.InWorkbook(a.String())})
	}
	for _, sentence := range text.Findings(r.Instance, r.Result) {
		rows = append(rows, []any{"finding", text.InWorkbook(sentence)})
	}
	for _, a := range r.Result.Alternatives {
		rows = append(rows, []any{"alternative", text.InWorkbook(text.Difference(r.Result.Performers(), a.Performers)), a.Cost})
	}
	if r.Result.Shortage != nil {
		for _, sentence := range text.Shortages(r.Result.Shortage) {
			rows = append(rows, []any{"shortage", sentence})
		}
	}
	return rows
}

// movesSheet lists, by task, the units that have gone from one performer to another since the plan to keep. Work that is new has no
// "from", and work that nobody does any longer has no "to".
func (r *Report) movesSheet() [][]any {
	type share struct {
		performer string
		units     int
	}
	change := map[string]map[string]int{} // by task and performer: the units now, less those before
	for sign, team := range map[int][]problem.Member{-1: r.Instance.Keep, 1: r.Result.Team} {
		for _, m := range team {
			for _, task := range m.Tasks {
				if change[task] == nil {
					change[task] = map[string]int{}
				}
				change[task][m.Performer] += sign * cmp.Or(m.Units[task], 1)
			}
		}
	}
	rows := [][]any{{"task", "from", "to", "units"}}
	for _, task := range slices.Sorted(maps.Keys(change)) {
		var losers, gainers []share
		for _, performer := range slices.Sorted(maps.Keys(change[task])) {
			if units := change[task][performer]; units < 0 {
				losers = append(losers, share{performer, -units})
			} else if units > 0 {
				gainers = append(gainers, share{performer, units})
			}
		}
		nobody := share{units: math.MaxInt}
		for losers, gainers = append(losers, nobody), append(gainers, nobody); len(losers)+len(gainers) > 2; {
			from, to := &losers[0], &gainers[0]
			units := min(from.units, to.units)
			rows = append(rows, []any{text.InWorkbook(task), text.InWorkbook(from.performer), text.InWorkbook(to.performer), units})
			if from.units -= units; from.units == 0 {
				losers = losers[1:]
			}
			if to.units -= units; to.units == 0 {
				gainers = gainers[1:]
			}
		}
	}
	return rows
}

func orBlank[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}

func writeSheet(book *excelize.File, name string, rows [][]any) error {
	_, sheetErr := book.NewSheet(name)
	bold, styleErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	sheet, err := book.NewStreamWriter(name)
	if err := cmp.Or(sheetErr, styleErr, err); err != nil {
		return err
	}
	for k, header := range rows[0] {
		width := map[any]float64{"tasks": 60, "cost": 10, "capacity": 10, "load": 10, "units": 10}[header]
		err = errors.Join(err, sheet.SetColWidth(k+1, k+1, cmp.Or(width, 24)))
	}
	err = errors.Join(err, sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	for k := 0; k < len(rows) && err == nil; k++ {
		var style excelize.RowOpts
		if k == 0 {
			style.StyleID = bold
		}
		err = sheet.SetRow("A"+strconv.Itoa(k+1), rows[k], style)
	}
	return cmp.Or(err, sheet.Flush())
}
