package format

import (
	"fmt"
	"maps"
	"math"
	"strconv"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// jsonInstance reads muster's JSON. The top-level tasks may come after the performers, or never, so
// tasks are numbered as they are first mentioned and renumbered at the end.
type jsonInstance struct {
	*jsonScanner
	problem.Instance
	mentions       []mention
	mentionOf      map[string]int
	performerNames map[string]bool
	tasksListed    bool
}

type mention struct {
	name      string
	offset    int // of the first mention
	performer int // who made the first mention
	last      int // number, from 1, of the last performer to list the task
	task      int // index in the top-level list, or -1
}

func parseJSON(data []byte) (*problem.Instance, error) {
	r := jsonInstance{jsonScanner: newJSONScanner(data), mentionOf: map[string]int{}, performerNames: map[string]bool{}}
	hasPerformers := false
	for field := range r.fields("the instance", "tasks", "performers") {
		if field == "tasks" {
			r.tasksListed = true
			for range r.list(`"tasks"`) {
				r.readTask()
			}
			continue
		}
		hasPerformers = true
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

// mention returns the number of the task with this name.
func (r *jsonInstance) mention(name []byte) int {
	k, seen := r.mentionOf[string(name)]
	if !seen {
		k = len(r.mentions)
		r.mentions = append(r.mentions, mention{name: string(name), offset: r.offset(), performer: len(r.Performers), task: -1})
		r.mentionOf[r.mentions[k].name] = k
	}
	return k
}

func (r *jsonInstance) numberTasks() {
	for k := range r.mentions {
		switch m := &r.mentions[k]; {
		case r.err != nil:
			return
		case !r.tasksListed:
			m.task = k
			r.Tasks = append(r.Tasks, problem.Task{Name: m.name})
		case m.task < 0:
			maps.DeleteFunc(r.mentionOf, func(_ string, k int) bool { return r.mentions[k].task < 0 })
			r.failAt(m.offset, `performer %q names task %q, which is not in "tasks"%s; correct it or add it there`,
				r.Performers[m.performer].Name, m.name, text.Suggest(m.name, maps.Keys(r.mentionOf)))
		}
	}
	for _, p := range r.Performers {
		for x, k := range p.Tasks {
			p.Tasks[x] = r.mentions[k].task
		}
	}
}

func (r *jsonInstance) readTask() {
	var t problem.Task
	if r.decoder.PeekKind() == '{' {
		for field := range r.fields("a task", "name", "demand", "copies", "lat", "lon", "x", "y") {
			switch field {
			case "name":
				t.Name = string(r.name("a task's name"))
			case "demand":
				t.Demand = r.whole("task", t.Name, field, 1)
			case "copies":
				t.Copies = r.whole("task", t.Name, field, 1)
			default:
				r.coordinate(&t.Place, field)
			}
		}
	} else {
		t.Name = string(r.name("a task"))
	}
	r.needBoth(t.Place)
	k := r.mention([]byte(t.Name))
	switch {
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

func (r *jsonInstance) readPerformer() {
	var p problem.Performer
	for field := range r.fields("a performer", "name", "tasks", "capacity", "cost", "required", "excluded", "lat", "lon", "x", "y") {
		switch field {
		case "name":
			p.Name = string(r.name("a performer's name"))
			if r.performerNames[p.Name] {
				r.fail("performer %q is listed twice; merge the two or rename one", p.Name)
			}
			r.performerNames[p.Name] = true
		case "tasks":
			p.Tasks = r.readTasksOf(p.Name)
		case "capacity":
			p.Capacity = new(r.whole("performer", p.Name, field, 0))
		case "cost":
			value := r.value()
			cost, err := parseCost(string(value))
			if p.Cost = &cost; err != nil {
				r.fail("%s has cost %s, which %v", called("performer", p.Name), text.Safe(excerpt(string(value))), err)
			}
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

func (r *jsonInstance) readTasksOf(performer string) []int {
	tasks := []int{}
	for range r.list(`a performer's "tasks"`) {
		k := r.mention(r.name("a performer's task"))
		if r.mentions[k].last == len(r.Performers)+1 {
			r.fail("%s lists task %q twice; remove one", called("performer", performer), r.mentions[k].name)
		}
		r.mentions[k].last = len(r.Performers) + 1
		tasks = append(tasks, k)
	}
	return tasks
}

func (r *jsonInstance) whole(kind, name, field string, least int) int {
	value := r.value()
	n, ok := parseWhole(string(value))
	if !ok || n < least {
		r.fail("%s has %s %s; use a whole number of %d or more, without quotes",
			called(kind, name), field, text.Safe(excerpt(string(value))), least)
	}
	return n
}

func (r *jsonInstance) truth(performer, field string) bool {
	value := r.value()
	if value.Kind() != 't' && value.Kind() != 'f' {
		r.fail("%s has %s %s; use true or false, without quotes", called("performer", performer), field, text.Safe(excerpt(string(value))))
	}
	return value.Kind() == 't'
}

// coordinate reads half of a place. The other half is NaN until it is read.
func (r *jsonInstance) coordinate(place **problem.Place, field string) {
	geographic := field == "lat" || field == "lon"
	if *place == nil {
		*place = &problem.Place{X: math.NaN(), Y: math.NaN(), Geographic: geographic}
	}
	value, err := strconv.ParseFloat(string(r.value()), 64)
	if err != nil || (*place).Geographic != geographic || field == "lat" && math.Abs(value) > 90 {
		r.fail("%q must be a number, a latitude from -90 to 90; a place has lat and lon, or x and y", field)
	}
	if field == "x" || field == "lon" {
		(*place).X = value
	} else {
		(*place).Y = value
	}
}

func (r *jsonInstance) needBoth(place *problem.Place) {
	if place != nil && math.IsNaN(place.X+place.Y) {
		r.fail("a place has only one coordinate; give lat and lon, or x and y")
	}
}

// called refers to a task or performer whose name may not have been read yet.
func called(kind, name string) string {
	if name == "" {
		return "a " + kind
	}
	return fmt.Sprintf("%s %q", kind, name)
}
