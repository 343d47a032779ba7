package format_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// writer saves a random instance as one person might.
type writer struct {
	*rapid.T
	in      *problem.Instance
	options format.Options
}

func (w *writer) oneOf(choices string) string {
	return rapid.SampledFrom(strings.Split(choices, "|")).Draw(w.T, "word")
}

func (w *writer) drawInstance() {
	performer, task := w.oneOf("p%d|Site %d|%d|10%d"), w.oneOf("t%d|Zone %d|%d|0%d")
	w.in = &problem.Instance{}
	for j := range rapid.IntRange(2, 5).Draw(w.T, "tasks") {
		w.in.Tasks = append(w.in.Tasks, problem.Task{Name: fmt.Sprintf(task, j+1)})
	}
	limited := rapid.Bool().Draw(w.T, "limited")
	for i := range rapid.IntRange(2, 5).Draw(w.T, "performers") {
		p := problem.Performer{Name: fmt.Sprintf(performer, i+1)}
		p.Tasks = rapid.SliceOfNDistinct(rapid.IntRange(0, len(w.in.Tasks)-1), 1, len(w.in.Tasks), rapid.ID).Draw(w.T, "can")
		if i == 0 && !slices.Contains(p.Tasks, 1) { // pairs whose only task is "1" are the very file that a matrix would be
			p.Tasks = append(p.Tasks, 1)
		}
		if limited {
			p.Capacity = new(rapid.IntRange(0, 2).Draw(w.T, "capacity"))
		}
		w.in.Performers = append(w.in.Performers, p)
	}
}

// drawValues returns a header for the values, and what writes one.
func (w *writer) drawValues() (string, func(can bool) string) {
	kind := rapid.SampledFrom([][4]string{
		{"Can|Bid|Qualified|ok", "1|x|yes|✓", "0|no|✗", ""}, {"Score|Level|Interest", "3|0.75", "0|0.25", "--accept >0.5"},
		{"km|Distance (kilometres)|dist_km", "0.4|0", "2|700|-1", "--radius 800m"}, {"minutes|time_min|Drive (mins)", "12|15", "16|NULL", "--radius 0.25h"},
		{"seconds|duration_s", "900|30", "901|nan", "--radius 15min"}, {"distance|travel_time|d|total_cost", "3|4.5", "6|70", "--radius 5"},
	}).Draw(w.T, "values")
	yes, no := w.oneOf(kind[1]), w.oneOf(kind[2])
	w.options = flags(kind[3])
	return w.oneOf(kind[0]), func(can bool) string { return map[bool]string{true: yes, false: no}[can] }
}

func (w *writer) drawRows() (rows [][]string) {
	who, what := w.oneOf("Performer|Reviewer ID|from_id|facility_id|Crew|src"), w.oneOf("Task|Paper|to_id|demand_id|Zone|TargetID")
	limit, shape := w.oneOf("Capacity|Max load|Max shifts|Weekly limit"), w.oneOf("matrix|transposed|pairs|valued pairs|lists|spread|brackets|points")
	add := func(capacity any, cells ...string) {
		if w.in.Performers[0].Capacity != nil {
			cells = append(cells, fmt.Sprint(capacity))
		}
		rows = append(rows, cells)
	}
	each := func(n int, cell func(j int) string) (cells []string) {
		for j := range n {
			cells = append(cells, cell(j))
		}
		return cells
	}
	measure, value := "", func(bool) string { return "" }
	if shape == "matrix" || shape == "transposed" || shape == "valued pairs" {
		measure, value = w.drawValues()
	}
	tasks := each(len(w.in.Tasks), func(j int) string { return w.in.Tasks[j].Name })
	switch shape {
	case "matrix", "transposed":
		add(limit, append([]string{"Name (" + measure + ")"}, tasks...)...)
	case "pairs":
		add(limit, who, what)
	case "valued pairs":
		add(limit, who, what, measure)
	case "spread":
		add(limit, append([]string{who}, each(len(tasks), func(j int) string { return fmt.Sprint("Task ", j+1) })...)...)
	case "points":
		add(limit, "name", "x (km)", "y (km)")
		w.options, w.in.Tasks = flags("--radius "+w.oneOf("1500m|1mi|1.5")), nil
	default:
		add(limit, who, w.oneOf("Tasks|Skills|Can do"))
	}
	for i, p := range w.in.Performers {
		own, capacity := each(len(p.Tasks), func(k int) string { return tasks[p.Tasks[k]] }), 0
		if p.Capacity != nil {
			capacity = *p.Capacity
		}
		switch shape {
		case "matrix", "transposed":
			add(capacity, append([]string{p.Name}, each(len(tasks), func(j int) string { return value(slices.Contains(p.Tasks, j)) })...)...)
		case "pairs":
			for _, task := range own {
				add(capacity, p.Name, task)
			}
		case "valued pairs":
			for j, task := range tasks {
				add(capacity, p.Name, task, value(slices.Contains(p.Tasks, j)))
			}
		case "spread":
			add(capacity, slices.Concat([]string{p.Name}, own, make([]string, len(tasks)-len(own)))...)
		case "lists":
			add(capacity, p.Name, strings.Join(own, "; ")+";")
		case "brackets":
			add(capacity, p.Name, "['"+strings.Join(own, "', '")+"']")
		case "points": // in a line, a kilometre apart
			add(capacity, p.Name, fmt.Sprint(i), "0")
			w.in.Tasks = append(w.in.Tasks, problem.Task{Name: p.Name})
			w.in.Performers[i].Tasks = slices.DeleteFunc([]int{i - 1, i, i + 1}, func(j int) bool { return j < 0 || j == len(w.in.Performers) })
		}
	}
	return w.rearranged(rows, shape)
}

// rearranged shuffles the columns. A matrix keeps its names first, as nothing else could tell numbers for names from values.
func (w *writer) rearranged(rows [][]string, shape string) [][]string {
	order, fixed := make([]int, len(rows[0])), map[string]int{"matrix": 1, "transposed": 1}[shape]
	for k := range order {
		order[k] = k
	}
	order = append(order[:fixed:fixed], rapid.Permutation(order[fixed:]).Draw(w.T, "order")...)
	w.options.Transpose = shape == "transposed"
	out := make([][]string, map[bool]int{false: len(rows), true: len(order)}[w.options.Transpose])
	for r, row := range rows {
		for c, column := range order {
			at := map[bool]int{false: r, true: c}[w.options.Transpose]
			out[at] = append(out[at], row[column])
		}
	}
	return out
}

func TestARandomTableIsReadBackOrRefused(t *testing.T) {
	read, refused := 0, 0
	oracle.Check(t, 3000, func(t *rapid.T) {
		w := &writer{T: t}
		w.drawInstance()
		var lines []string
		for _, row := range w.drawRows() {
			lines = append(lines, strings.Join(row, "|"))
		}
		content := separated(strings.Join(lines, "\n"), w.oneOf(",|\t"))
		in, err := format.Read(strings.NewReader(content), w.options)
		if err != nil {
			refused++
		} else if read++; outline(in) != outline(w.in) {
			t.Fatalf("%swith %+v\nis  %s\nnot %s", content, w.options, outline(in), outline(w.in))
		}
	})
	if t.Logf("%d read, %d refused", read, refused); read < refused {
		t.Error("most were refused")
	}
}
