package problem

import (
	"fmt"
	"math"

	"github.com/muster/muster/internal/decimal"
)

// maxUnits bounds the total work, so that sums of units are exact in a float64 too.
const maxUnits int64 = 1e12

// Validate returns the first fault in the instance, naming the task or performer that has it.
func (in *Instance) Validate() error {
	if err := in.validateTasks(); err != nil {
		return err
	}
	repeat := firstRepeat(len(in.Performers), func(i int) string { return in.Performers[i].Name })
	lastListedBy := make([]int32, len(in.Tasks)) // performer number, from 1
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
	return in.validateCosts()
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
	case !(p.Price() >= 0) || math.IsInf(p.Price(), 0):
		return fmt.Errorf("performer %q has cost %v; use a number of 0 or more", p.Name, p.Price())
	case p.Required && p.Excluded:
		return fmt.Errorf("performer %q is both required and excluded; keep one of them", p.Name)
	}
	return nil
}

func (in *Instance) validateCosts() error {
	costs := make([]float64, len(in.Performers))
	for i, p := range in.Performers {
		costs[i] = p.Price()
	}
	_, places, ok := decimal.Scale(costs)
	if ok {
		return nil
	}
	var culprit Performer // the dearest of those with the most decimals
	for _, p := range in.Performers {
		if decimal.Places(p.Price()) == places && (culprit.Name == "" || p.Price() > culprit.Price()) {
			culprit = p
		}
	}
	return fmt.Errorf("performer %q has cost %v, with which the sum of all costs needs over 15 digits; "+
		"round the costs or use a larger unit", culprit.Name, culprit.Price())
}
