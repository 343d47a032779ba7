package api

import (
	"fmt"
	"maps"
	"slices"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Changes are changes to an instance. Require and Exclude overrule what the instance says.
type Changes struct {
	Capacity         *int // for performers that have none
	Require, Exclude []string
	UnitCost         bool
	AllowUnassigned  bool
}

// Apply changes the instance.
func (c Changes) Apply(in *problem.Instance) error {
	if c.Capacity != nil && *c.Capacity < 0 {
		return fmt.Errorf("the capacity is %d; use 0 or more", *c.Capacity)
	}
	in.AllowUnassigned = c.AllowUnassigned
	for i := range in.Performers {
		p := &in.Performers[i]
		if p.Capacity == nil {
			p.Capacity = c.Capacity
		}
		if c.UnitCost {
			p.Cost = nil
		}
	}
	if len(c.Require)+len(c.Exclude) == 0 {
		return nil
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
