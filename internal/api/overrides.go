package api

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Overrides are what flags or query parameters change in an instance after it is read. Require and Exclude overrule
// what the instance says.
type Overrides struct {
	Capacity         *int // for performers that have none
	Require, Exclude []string
	UnitCost         bool
	AllowUnassigned  bool
	Strict           bool             // refuse an instance that has any assumption
	Copies           int              // for tasks that have neither copies nor a demand
	Question         problem.Question // Apply ignores its LeastRadius, which the reader sets from the radius "min"
}

// ParseCover reads a share, such as 95% or 0.95.
func ParseCover(given string) (*float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(given), "%")
	if number = strings.TrimSpace(number); percent {
		number += "e-2"
	}
	share, err := strconv.ParseFloat(number, 64)
	if err != nil || !(share >= 0 && share <= 1) {
		return nil, fmt.Errorf("%q is not a share; use 0%% to 100%%, as in 95%% or 0.95", given)
	}
	return &share, nil
}

// Apply changes the instance, and adds an assumption for each override that does not reach as far as its user will think.
func (o Overrides) Apply(in *problem.Instance) error {
	in.Assumptions = append(in.Assumptions, o.assumptions(in)...)
	if err := o.change(in); err != nil || !o.Strict || len(in.Assumptions) == 0 {
		return err
	}
	return fmt.Errorf("--strict refuses the file for %s:\n%s", text.Count(len(in.Assumptions), "assumption"), strings.TrimSuffix(text.Bulleted(in.Assumptions), "\n"))
}

func (o Overrides) assumptions(in *problem.Instance) (all []problem.Assumption) {
	if o.Capacity != nil && len(in.Performers) > 0 && !slices.ContainsFunc(in.Performers, func(p problem.Performer) bool { return p.Capacity == nil }) {
		all = append(all, problem.Assumption{Text: "--capacity changes nothing, because every performer has a capacity of its own."})
	}
	demands, reached := 0, 0
	for _, t := range in.Tasks {
		if t.Demand > 0 {
			demands++
		} else if t.Copies == 0 {
			reached++
		}
	}
	switch {
	case o.Copies > 1 && demands > 0:
		all = append(all, problem.Assumption{Remedy: "--columns demand=", Text: fmt.Sprintf(
			"--copies does not apply to a task with a demand, so one performer may do all of such a task. That holds for %d of the %s.", demands, text.Count(len(in.Tasks), "task"))})
	case o.Copies > 0 && reached == 0 && demands == 0 && len(in.Tasks) > 0:
		all = append(all, problem.Assumption{Text: "--copies changes nothing, because every task has copies of its own."})
	}
	return all
}

func (o Overrides) change(in *problem.Instance) error {
	if o.Capacity != nil && *o.Capacity < 0 {
		return fmt.Errorf("the capacity is %d; use 0 or more", *o.Capacity)
	}
	if o.Copies < 0 {
		return fmt.Errorf("the copies are %d; use 1 or more", o.Copies)
	}
	o.Question.LeastRadius = in.LeastRadius
	in.AllowUnassigned, in.Question = o.AllowUnassigned, o.Question
	for j := range in.Tasks {
		if t := &in.Tasks[j]; t.Copies == 0 && t.Demand == 0 {
			t.Copies = o.Copies
		}
	}
	for i := range in.Performers {
		p := &in.Performers[i]
		if p.Capacity == nil {
			p.Capacity = o.Capacity
		}
		if o.UnitCost {
			p.Cost = nil
		}
	}
	if err := knowsPlan(in); err != nil || len(o.Require)+len(o.Exclude) == 0 {
		return err
	}
	byName := make(map[string]*problem.Performer, len(in.Performers))
	for i := range in.Performers {
		byName[in.Performers[i].Name] = &in.Performers[i]
	}
	required := map[string]bool{}
	for k, name := range slices.Concat(o.Require, o.Exclude) {
		p, require := byName[name], k < len(o.Require)
		switch {
		case p == nil:
			return fmt.Errorf("there is no performer %q to require or exclude%s", name, text.Suggest(name, maps.Keys(byName)))
		case required[name] && !require:
			return fmt.Errorf("performer %q is both required and excluded; keep one of them", name)
		}
		p.Required, p.Excluded, required[name] = require, !require, require
	}
	return nil
}
