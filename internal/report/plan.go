package report

import (
	"cmp"
	"io"
	"strconv"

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
