package report

import (
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/text"
)

// assignment yields who does what: each member's tasks, then each unassigned task without a performer.
// An idle member has a row without a task. Units are 0 there.
func (r *Report) assignment(yield func(performer, task string, units int)) {
	for _, m := range r.Result.Team {
		for _, task := range m.Tasks {
			yield(m.Performer, task, cmp.Or(m.Units[task], 1))
		}
		if len(m.Tasks) == 0 {
			yield(m.Performer, "", 0)
		}
	}
	for _, task := range r.Instance.Tasks {
		if units := r.Result.Unassigned[task.Name]; units > 0 {
			yield("", task.Name, units)
		} else if r.Result.Objective == nil {
			yield("", task.Name, task.Units())
		}
	}
}

func (r *Report) writeCSV(w io.Writer) error {
	rows := [][]string{{"performer", "task", "units"}}
	r.assignment(func(performer, task string, units int) {
		rows = append(rows, []string{text.InCell(performer), text.InCell(task), strconv.Itoa(units)})
	})
	if _, err := io.WriteString(w, "\ufeff"); err != nil { // without it, Excel takes the file for a local code page
		return err
	}
	return text.WriteCSV(w, rows)
}

// writeXLSX stores names as text cells, which no spreadsheet evaluates.
func (r *Report) writeXLSX(w io.Writer) error {
	team, assignment := [][]any{{"performer", "cost", "capacity", "load"}}, [][]any{{"performer", "task", "units"}}
	performers := r.performers()
	for _, m := range r.Result.Team {
		p := performers[m.Performer]
		team = append(team, []any{text.InWorkbook(m.Performer), p.Price(), orBlank(p.Capacity), m.Load()})
	}
	r.assignment(func(performer, task string, units int) {
		assignment = append(assignment, []any{text.InWorkbook(performer), text.InWorkbook(task), units})
	})
	summary := [][]any{
		{"instance", r.Name}, {"verdict", text.Verdict(r.Instance, r.Result)}, {"status", string(r.Result.Status)}, {"stop reason", string(r.Result.StopReason)},
		{"objective", orBlank(r.Result.Objective)}, {"lower bound", r.Result.LowerBound}, {"members", len(r.Result.Team)}, {"seconds", r.Result.Stats.Seconds},
	}
	if r.Result.Shortage != nil {
		for _, sentence := range text.Shortages(r.Result.Shortage) {
			summary = append(summary, []any{"shortage", sentence})
		}
	}
	if len(assignment) > excelize.TotalRows {
		return errors.New("the assignment has more rows than a workbook can hold; write it as .csv")
	}
	book := excelize.NewFile()
	defer book.Close()
	err := errors.Join(book.SetSheetName("Sheet1", "Team"), writeSheet(book, "Team", team), writeSheet(book, "Assignment", assignment), writeSheet(book, "Summary", summary))
	if err != nil {
		return err
	}
	return book.Write(w)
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
	err = errors.Join(sheet.SetColWidth(1, 2, 28), sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	for k := 0; k < len(rows) && err == nil; k++ {
		var style excelize.RowOpts
		if k == 0 {
			style.StyleID = bold
		}
		err = sheet.SetRow("A"+strconv.Itoa(k+1), rows[k], style)
	}
	return cmp.Or(err, sheet.Flush())
}
