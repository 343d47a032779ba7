package report

import (
	"fmt"
	"slices"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Inspection shows how a file was understood, before anything is solved.
type Inspection struct {
	format.Layout
	Performers int      `json:"performers"`
	Tasks      int      `json:"tasks"`
	Pairs      int      `json:"pairs"`
	First      []Sample `json:"first"`
	Odd        []string `json:"odd"`
}

// Sample describes one of the instance's first few performers.
type Sample struct {
	Name     string   `json:"name"`
	Capacity *int     `json:"capacity,omitempty"`
	Cost     *float64 `json:"cost,omitempty"`
	Required bool     `json:"required,omitempty"`
	Excluded bool     `json:"excluded,omitempty"`
	CanDo    int      `json:"can_do"`
	Tasks    []string `json:"tasks"` // the first few of the CanDo tasks that it can do
}

// Inspect describes an instance that was read in the given layout.
func Inspect(in *problem.Instance, layout format.Layout) Inspection {
	const performers, tasks = 5, 6
	layout.Assumptions = in.Assumptions // flags may have added some
	s := Inspection{Layout: layout, Performers: len(in.Performers), Tasks: len(in.Tasks), First: []Sample{}, Odd: oddities(in)}
	for i, p := range in.Performers {
		if in.AllPairs {
			s.Pairs += len(in.Tasks)
		}
		if s.Pairs += len(p.Tasks); i < performers {
			p.Tasks, _ = in.Reach(i)
			sample := Sample{p.Name, p.Capacity, p.Cost, p.Required, p.Excluded, len(p.Tasks), []string{}}
			for _, j := range p.Tasks[:min(tasks, len(p.Tasks))] {
				sample.Tasks = append(sample.Tasks, in.Tasks[j].Name)
			}
			s.First = append(s.First, sample)
		}
	}
	return s
}

// oddities returns a sentence for each thing that is valid but often means that the file was misread, such as a performer
// who can do nothing.
func oddities(in *problem.Instance) []string {
	found, able, available := map[string][]string{}, make([]int, len(in.Tasks)), 0
	note := func(holds bool, sentence, name string) {
		if holds {
			found[sentence] = append(found[sentence], name)
		}
	}
	for _, p := range in.Performers {
		note(len(p.Tasks) == 0 && !in.AllPairs, "%s can do nothing", p.Name)
		note(len(p.Tasks) == len(in.Tasks) && len(in.Tasks) > 1 && !in.LeastRadius, "%s can do every task", p.Name)
		note(p.Capacity != nil && *p.Capacity == 0, "%s can take no work, with a capacity of 0", p.Name)
		note(p.Price() == 0, "%s can join at no cost", p.Name)
		if !p.Excluded {
			available++
			for _, j := range p.Tasks {
				able[j]++
			}
		}
	}
	for j, t := range in.Tasks {
		note(able[j] == 0 && !in.AllPairs, "Nobody can do %s", t.Name)
		note(able[j] == available && available > 1 && !in.LeastRadius, "Everybody can do %s", t.Name)
		note(able[j] > 0 && able[j] < t.Copies, "Too few can do %s for the copies needed", t.Name)
	}
	odd := []string{}
	for sentence, names := range found {
		odd = append(odd, fmt.Sprintf(sentence+".", text.List(names, 5)))
	}
	slices.Sort(odd)
	return odd
}
