package jsonread

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/names"
	"github.com/muster/muster/format/internal/number"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

func parse(data []byte, options input.Options) (*problem.Instance, error) {
	r := parser{scanner: newScanner(data), options: options}
	hasPerformers := false
	for field := range r.fields("the instance", "tasks", "performers", "unit") {
		if field == "unit" {
			r.Unit = string(r.name("the unit"))
			continue
		}
		if field == "tasks" {
			r.tasksListed = true
			for range r.list(`"tasks"`) {
				r.readTask()
			}
			continue
		}
		hasPerformers = true
		r.Performers = slices.Grow(r.Performers, min(bytes.Count(data, []byte(`"tasks"`)), len(data)/32, options.MostNames()))
		for range r.list(`"performers"`) {
			r.readPerformer()
		}
	}
	if !hasPerformers {
		r.fail(`the instance has no "performers"; add a list such as [{"name": "north", "tasks": ["api"]}]`)
	}
	r.end()
	r.numberTasks()
	return new(r.Instance), r.err
}

// parser reads an instance. The top-level list of tasks may come after the performers, or be missing. So tasks are numbered
// as they are first mentioned, and renumbered at the end.
type parser struct {
	*scanner
	problem.Instance
	options                   input.Options
	taskNames, performerNames names.Index
	mentions                  []mention // by number in taskNames
	lastListedBy              []int32   // by number in taskNames: the last performer that listed the task, counted from 1
	tasksListed               bool
	packedPairs               int

	batch   [][]byte // the names in one list
	offsets []int
}

// mention records where a task's name first appears, for errors, and where the task is listed.
type mention struct {
	offset    int // of the first mention
	performer int // who made the first mention
	task      int // index in the top-level list, or -1
}

// mention records the offset at which task k is named, if this is the first time.
func (r *parser) mention(k, offset int) {
	if k == len(r.lastListedBy) {
		r.mentions = append(r.mentions, mention{offset: offset, performer: len(r.Performers), task: -1})
		r.lastListedBy = append(r.lastListedBy, 0)
		r.err = cmp.Or(r.err, r.options.CheckCounts(k, 0))
	}
}

// numberTasks changes the performers' tasks from the order of first mention to that of the top-level list. Without such a
// list, it makes one of the tasks mentioned.
func (r *parser) numberTasks() {
	inOrder := true
	for k, name := range r.taskNames.Names {
		switch m := &r.mentions[k]; {
		case r.err != nil:
			return
		case !r.tasksListed:
			r.Tasks = append(r.Tasks, problem.Task{Name: name})
		case m.task < 0:
			var listed []string
			for _, t := range r.Tasks {
				listed = append(listed, t.Name)
			}
			r.failAt(m.offset, `performer %q names task %q, which is not in "tasks"%s; correct it or add it there`,
				r.Performers[m.performer].Name, name, text.Suggest(name, slices.Values(listed)))
		case m.task != k:
			inOrder = false
		}
	}
	for i := 0; !inOrder && i < len(r.Performers); i++ {
		for x, k := range r.Performers[i].Tasks {
			r.Performers[i].Tasks[x] = r.mentions[k].task
		}
	}
}

func (r *parser) readTask() {
	var t problem.Task
	if r.decoder.PeekKind() == '{' {
		for field := range r.fields("a task", "name", "demand", "copies", "weight", "lat", "lon", "x", "y") {
			switch field {
			case "name":
				t.Name = string(r.name("a task's name"))
			case "demand":
				t.Demand = r.whole("task", t.Name, field, 1)
			case "copies":
				t.Copies = r.whole("task", t.Name, field, 1)
			case "weight":
				t.Weight = new(r.amount("task", t.Name, field))
			default:
				r.coordinate(&t.Place, field)
			}
		}
	} else {
		t.Name = string(r.name("a task"))
	}
	r.needBoth(t.Place)
	k, _ := r.taskNames.Add(t.Name)
	switch r.mention(k, r.offset()); {
	case t.Name == "":
		r.fail(`a task has no "name"; give it one`)
	case r.mentions[k].task >= 0:
		r.fail("task %q is listed twice; remove one, or give it a demand of 2", t.Name)
	case t.Demand > 1 && t.Copies > 1:
		r.fail("task %q has both demand and copies; keep one of them", t.Name)
	}
	r.mentions[k].task = len(r.Tasks)
	r.Tasks = append(r.Tasks, t)
}

func (r *parser) readPerformer() {
	var p problem.Performer
	for field := range r.fields("a performer", "name", "tasks", "capacity", "cost", "required", "excluded", "distances", "scores", "lat", "lon", "x", "y") {
		switch field {
		case "name":
			p.Name = string(r.name("a performer's name"))
			if _, isNew := r.performerNames.Add(p.Name); !isNew {
				r.fail("performer %q is listed twice; merge the two or rename one", p.Name)
			}
		case "tasks":
			p.Tasks = r.readTasksOf(p.Name)
		case "capacity":
			p.Capacity = new(r.whole("performer", p.Name, field, 0))
		case "cost":
			p.Cost = new(r.amount("performer", p.Name, field))
		case "distances":
			p.Distances = r.numbers(p, field)
		case "scores":
			p.Scores = r.numbers(p, field)
		case "required":
			p.Required = r.truth(p.Name, field)
		case "excluded":
			p.Excluded = r.truth(p.Name, field)
		default:
			r.coordinate(&p.Place, field)
		}
	}
	r.needBoth(p.Place)
	switch {
	case p.Name == "":
		r.fail(`a performer has no "name"; give it one`)
	case p.Tasks == nil:
		r.fail(`performer %q has no "tasks"; list them, or write "tasks": []`, p.Name)
	}
	r.Performers = append(r.Performers, p)
}

func (r *parser) readTasksOf(performer string) []int {
	if r.isPacked() {
		return r.unpackTasks(performer)
	}
	r.batch, r.offsets = r.batch[:0], r.offsets[:0]
	for range r.list(`a performer's "tasks"`) {
		r.batch = append(r.batch, r.name("a performer's task"))
		r.offsets = append(r.offsets, r.offset())
		if len(r.batch)%1024 == 0 {
			r.err = cmp.Or(r.err, r.options.CheckCounts(len(r.batch), 0))
		}
	}
	tasks, number := r.taskNames.Numbers(r.batch), int32(len(r.Performers)+1)
	for x, k := range tasks {
		if r.mention(k, r.offsets[x]); r.lastListedBy[k] == number {
			r.failAt(r.offsets[x], "%s lists task %q twice; remove one", called("performer", performer), r.batch[x])
		}
		r.lastListedBy[k] = number
	}
	return tasks
}

func (r *parser) numbers(p problem.Performer, field string) []float64 {
	if r.isPacked() {
		return r.unpackNumbers(field)
	}
	numbers := make([]float64, 0, len(p.Tasks))
	for range r.list(`a performer's "` + field + `"`) {
		value := r.value()
		number, err := strconv.ParseFloat(string(value), 64)
		if numbers = append(numbers, number); err != nil {
			r.fail("%s has %s among its %s; use numbers, without quotes", called("performer", p.Name), text.Safe(input.Excerpt(string(value))), field)
		}
	}
	return numbers
}

func (r *parser) amount(kind, name, field string) float64 {
	value := r.value()
	amount, err := number.ParseCost(string(value))
	if err != nil {
		r.fail("%s has %s %s, which %v", called(kind, name), field, text.Safe(input.Excerpt(string(value))), err)
	}
	return amount
}

func (r *parser) whole(kind, name, field string, least int) int {
	value := r.value()
	n, ok := number.ParseWhole(string(value))
	if !ok || n < least {
		r.fail("%s has %s %s; use a whole number of %d or more, without quotes",
			called(kind, name), field, text.Safe(input.Excerpt(string(value))), least)
	}
	return n
}

func (r *parser) truth(performer, field string) bool {
	value := r.value()
	if value.Kind() != 't' && value.Kind() != 'f' {
		r.fail("%s has %s %s; use true or false, without quotes", called("performer", performer), field, text.Safe(input.Excerpt(string(value))))
	}
	return value.Kind() == 't'
}

// coordinate reads one coordinate of a place. The other is NaN until it is read. Unlike a table's coordinate it may have any
// finite size: no distance is computed from it, and coordinators store jobs as this JSON and must be able to read them back.
func (r *parser) coordinate(place **problem.Place, field string) {
	geographic := field == "lat" || field == "lon"
	if *place == nil {
		*place = &problem.Place{X: math.NaN(), Y: math.NaN(), Geographic: geographic}
	}
	value, err := strconv.ParseFloat(string(r.value()), 64)
	if math.IsInf(value, 0) {
		r.fail("the coordinate %q is out of range; correct it, or leave the place out if its position is unknown", field)
	}
	if err != nil || (*place).Geographic != geographic || field == "lat" && math.Abs(value) > 90 {
		r.fail("%q must be a number, a latitude from -90 to 90; a place has lat and lon, or x and y", field)
	}
	if field == "x" || field == "lon" {
		(*place).X = value
	} else {
		(*place).Y = value
	}
}

func (r *parser) needBoth(place *problem.Place) {
	if place != nil && math.IsNaN(place.X+place.Y) {
		r.fail("a place has only one coordinate; give lat and lon, or x and y")
	}
}

// called returns the words for a task or a performer in an error: `task "api"`, or "a task" if its name has not been read
// yet.
func called(kind, name string) string {
	if name == "" {
		return "a " + kind
	}
	return fmt.Sprintf("%s %q", kind, name)
}
