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

// Apply changes the instance.
func (o Overrides) Apply(in *problem.Instance) error {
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
