package report

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
)

// assignment yields the rows of the table of who does what. First comes each task of each member. An idle member gets one
// row with an empty task and 0 units. Then comes each task with unassigned units, with an empty performer.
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

// values returns the headers of the values that the instance has for its pairs, "distance" and "score", and a function that
// gives those values for an assigned pair. The function indexes one performer's tasks at a time, so it is quick only if it
// is called member by member.
func (r *Report) values() (headers []string, of func(performer, task string) []float64) {
	in := r.Instance
	if in.HasDistances() {
		headers = append(headers, "distance")
	}
	if in.HasScores() {
		headers = append(headers, "score")
	}
	if headers == nil {
		return nil, func(string, string) []float64 { return nil }
	}
	performers, tasks := map[string]int{}, map[string]int{}
	for i, p := range in.Performers {
		performers[p.Name] = i
	}
	for j, t := range in.Tasks {
		tasks[t.Name] = j
	}
	last, place, lists := "", make([]int, len(in.Tasks)), [2][]float64{}
	return headers, func(performer, task string) (values []float64) {
		if performer == "" || task == "" {
			return nil
		}
		if performer != last {
			able, distances := in.Reach(performers[performer])
			for k, j := range able {
				place[j] = k
			}
			last, lists = performer, [2][]float64{distances, in.Performers[performers[performer]].Scores}
		}
		for _, list := range lists {
			if list != nil {
				values = append(values, list[place[tasks[task]]])
			}
		}
		return values
	}
}

func (r *Report) writeCSV(w io.Writer) error {
	headers, valuesOf := r.values()
	rows := [][]string{append([]string{"performer", "task", "units"}, headers...)}
	r.assignment(func(performer, task string, units int) {
		row := append([]string{text.InCell(performer), text.InCell(task), strconv.Itoa(units)}, make([]string, len(headers))...)
		for k, value := range valuesOf(performer, task) {
			row[3+k] = decimal.String(value)
		}
		rows = append(rows, row)
	})
	return writeRows(w, rows)
}

// writeRows writes CSV that begins with a byte order mark.
func writeRows(w io.Writer, rows [][]string) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil { // without the mark, Excel reads UTF-8 as a local code page
		return err
	}
	return text.WriteCSV(w, rows)
}

// writeXLSX writes a workbook with the sheets Team, Assignment and Summary. Names are stored as text cells, which no
// spreadsheet evaluates as formulas.
func (r *Report) writeXLSX(w io.Writer) error {
	team, assignment := [][]any{{"performer", "cost", "capacity", "load"}}, [][]any{{"performer", "task", "units"}}
	performers := r.performers()
	for _, m := range r.Result.Team {
		p := performers[m.Performer]
		team = append(team, []any{text.InWorkbook(m.Performer), p.Price(), orBlank(p.Capacity), m.Load()})
	}
	headers, valuesOf := r.values()
	for _, header := range headers {
		assignment[0] = append(assignment[0], header)
	}
	r.assignment(func(performer, task string, units int) {
		row := []any{text.InWorkbook(performer), text.InWorkbook(task), units}
		for _, value := range valuesOf(performer, task) {
			row = append(row, value)
		}
		assignment = append(assignment, row)
	})
	summary := [][]any{
		{"instance", r.Name}, {"verdict", text.Verdict(r.Instance, r.Result)}, {"status", string(r.Result.Status)}, {"stop reason", string(r.Result.StopReason)},
		{"objective", orBlank(r.Result.Objective)}, {"lower bound", r.Result.LowerBound}, {"members", len(r.Result.Team)}, {"seconds", r.Result.Stats.Seconds},
	}
	summary = append(summary, []any{"minimised", string(r.Result.Minimised)})
	for k, a := range r.Result.Assumptions { // just below the verdict
		summary = slices.Insert(summary, 2+k, []any{"assumption", text.InWorkbook(a.String())})
	}
	for _, sentence := range text.Findings(r.Instance, r.Result) {
		summary = append(summary, []any{"finding", text.InWorkbook(sentence)})
	}
	for _, a := range r.Result.Alternatives {
		summary = append(summary, []any{"alternative", text.InWorkbook(text.Difference(r.Result.Performers(), a.Performers)), a.Cost})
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
