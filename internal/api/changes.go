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

// Changes are changes to an instance. Require and Exclude overrule what the instance says.
type Changes struct {
	Capacity         *int // for performers that have none
	Require, Exclude []string
	UnitCost         bool
	AllowUnassigned  bool
	Copies           int              // for tasks that have neither copies nor a demand
	Question         problem.Question // but for LeastRadius, which comes of reading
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
func (c Changes) Apply(in *problem.Instance) error {
	if c.Capacity != nil && *c.Capacity < 0 {
		return fmt.Errorf("the capacity is %d; use 0 or more", *c.Capacity)
	}
	if c.Copies < 0 {
		return fmt.Errorf("the copies are %d; use 1 or more", c.Copies)
	}
	c.Question.LeastRadius = in.LeastRadius
	in.AllowUnassigned, in.Question = c.AllowUnassigned, c.Question
	for j := range in.Tasks {
		if t := &in.Tasks[j]; t.Copies == 0 && t.Demand == 0 {
			t.Copies = c.Copies
		}
	}
	for i := range in.Performers {
		p := &in.Performers[i]
		if p.Capacity == nil {
			p.Capacity = c.Capacity
		}
		if c.UnitCost {
			p.Cost = nil
		}
	}
	if err := knowsPlan(in); err != nil || len(c.Require)+len(c.Exclude) == 0 {
		return err
	}
	byName := make(map[string]*problem.Performer, len(in.Performers))
	for i := range in.Performers {
		byName[in.Performers[i].Name] = &in.Performers[i]
	}
	required := map[string]bool{}
	for k, name := range slices.Concat(c.Require, c.Exclude) {
		p, require := byName[name], k < len(c.Require)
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
