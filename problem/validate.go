package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/internal/decimal"
)

// maxUnits bounds the total work, so that sums of units are exact in a float64 too.
const maxUnits int64 = 1e12

// maxValue bounds a distance or a score, so that the sum over all units is finite.
const maxValue = 1e290

// Validate returns the first fault in the instance, naming the task or performer that has it.
func (in *Instance) Validate() error {
	if err := in.validateTasks(); err != nil {
		return err
	}
	repeat := firstRepeat(len(in.Performers), func(i int) string { return in.Performers[i].Name })
	lastListedBy := make([]int32, len(in.Tasks)) // for each task, 1 plus the index of the last performer that listed it
	for i, p := range in.Performers {
		if p.Name == "" {
			return fmt.Errorf("performer number %d has no name; give it one", i+1)
		}
		if i == repeat {
			return fmt.Errorf("performer %q is listed twice; merge the two or rename one", p.Name)
		}
		if err := p.validate(); err != nil {
			return err
		}
		for _, j := range p.Tasks {
			if j < 0 || j >= len(in.Tasks) {
				return fmt.Errorf("performer %q has task index %d; it must be from 0 to %d", p.Name, j, len(in.Tasks)-1)
			}
			if lastListedBy[j] == int32(i+1) {
				return fmt.Errorf("performer %q lists task %q twice; remove one", p.Name, in.Tasks[j].Name)
			}
			lastListedBy[j] = int32(i + 1)
		}
	}
	return cmp.Or(in.validateCosts(), in.validateValues(), in.validateQuestion())
}

// validateValues checks that distances are in range, and are given for every task of every performer or for none.
// The same goes for scores.
func (in *Instance) validateValues() error {
	if in.AllPairs {
		return in.validatePlaces()
	}
	distances, scores := in.HasDistances(), in.HasScores()
	for _, p := range in.Performers {
		switch {
		case distances && len(p.Distances) != len(p.Tasks):
			return fmt.Errorf("performer %q has %d distances for %d tasks; give one for each task of each performer, or none", p.Name, len(p.Distances), len(p.Tasks))
		case scores && len(p.Scores) != len(p.Tasks):
			return fmt.Errorf("performer %q has %d scores for %d tasks; give one for each task of each performer, or none", p.Name, len(p.Scores), len(p.Tasks))
		case slices.ContainsFunc(p.Distances, func(d float64) bool { return !(d >= 0 && d <= maxValue) }):
			return fmt.Errorf("performer %q has a distance out of range; use numbers from 0 to %v", p.Name, maxValue)
		case slices.ContainsFunc(p.Scores, func(s float64) bool { return !(math.Abs(s) <= maxValue) }):
			return fmt.Errorf("performer %q has a score out of range; use numbers from %v to %v", p.Name, -maxValue, maxValue)
		}
	}
	return nil
}

func (in *Instance) validatePlaces() error {
	var first *Place
	check := func(kind, name string, p *Place) error {
		switch first = cmp.Or(first, p); {
		case p == nil:
			return fmt.Errorf("%s %q has no place; with AllPairs every task and performer needs one", kind, name)
		case p.Geographic != first.Geographic:
			return fmt.Errorf("%s %q has another kind of place than the first; with AllPairs all must be geographic, or none", kind, name)
		case !(math.Abs(p.X)+math.Abs(p.Y) < math.Sqrt(maxValue)):
			return fmt.Errorf("%s %q has the place %v, which is out of range; use coordinates whose sizes add up to less than 1e145", kind, name, p)
		}
		return nil
	}
	for _, t := range in.Tasks {
		if err := check("task", t.Name, t.Place); err != nil {
			return err
		}
	}
	for _, p := range in.Performers {
		if err := check("performer", p.Name, p.Place); err != nil {
			return err
		}
		if len(p.Tasks)+len(p.Scores) > 0 {
			return fmt.Errorf("performer %q lists tasks or scores; with AllPairs leave them out", p.Name)
		}
	}
	return nil
}

func (in *Instance) validateTasks() error {
	repeat := firstRepeat(len(in.Tasks), func(j int) string { return in.Tasks[j].Name })
	var total int64
	for j, t := range in.Tasks {
		total += min(int64(t.Units()), maxUnits+1)
		switch {
		case t.Name == "":
			return fmt.Errorf("task number %d has no name; give it one", j+1)
		case j == repeat:
			return fmt.Errorf("task %q is listed twice; remove one, or give it a demand of 2", t.Name)
		case t.Demand < 0 || t.Copies < 0:
			return fmt.Errorf("task %q has a negative demand or copies; use 1 or more", t.Name)
		case t.Demand > 1 && t.Copies > 1:
			return fmt.Errorf("task %q has both demand and copies; keep one of them", t.Name)
		case !isAmount(t.Worth()):
			return fmt.Errorf("task %q has weight %v; use a number of 0 or more", t.Name, t.Worth())
		case total > maxUnits:
			return fmt.Errorf("task %q takes the total work past %d units; count in larger units", t.Name, maxUnits)
		}
	}
	return nil
}

func (p Performer) validate() error {
	switch {
	case p.Capacity != nil && *p.Capacity < 0:
		return fmt.Errorf("performer %q has capacity %d; use 0 or more, or leave it out for no limit", p.Name, *p.Capacity)
	case !isAmount(p.Price()):
		return fmt.Errorf("performer %q has cost %v; use a number of 0 or more", p.Name, p.Price())
	case p.Required && p.Excluded:
		return fmt.Errorf("performer %q is both required and excluded; keep one of them", p.Name)
	}
	return nil
}

// validateCosts checks that the costs can be scaled to whole numbers whose sum has at most 15 digits, so that costs add up exactly.
func (in *Instance) validateCosts() error {
	costs := make([]float64, len(in.Performers))
	for i, p := range in.Performers {
		costs[i] = p.Price()
	}
	_, places, ok := decimal.Scale(costs)
	if ok {
		return nil
	}
	var culprit Performer // of the performers whose costs have the most decimals, the most expensive
	for _, p := range in.Performers {
		if decimal.Places(p.Price()) == places && (culprit.Name == "" || p.Price() > culprit.Price()) {
			culprit = p
		}
	}
	return fmt.Errorf("performer %q has cost %v, with which the sum of all costs needs over 15 digits; "+
		"round the costs or use a larger unit", culprit.Name, culprit.Price())
}
