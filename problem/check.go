package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Check verifies a result against an instance and returns every fault found, joined.
//
// It checks the assignment, the question's limits, every stated figure, that status and bound are consistent with the
// objective, that a shortage is real, and that no unassigned unit could have been assigned. It cannot check the
// lower bound itself, nor that limits rule out every team: both take a search. It shares no code with the search.
func Check(in *Instance, r *Result) error {
	if err := in.Validate(); err != nil {
		return err
	}
	if cmp.Or(r.Minimised, TeamCost) != in.Minimised() {
		return fmt.Errorf("the result minimises %q, and the question %q; check it with the flags that it was solved with", cmp.Or(r.Minimised, TeamCost), in.Minimised())
	}
	c := newChecker(in)
	switch r.Status {
	case Optimal, Feasible:
		c.checkTeam(r)
		c.checkFigures(r)
		c.checkAlternatives(r)
	case Infeasible:
		c.checkInfeasible(r)
	case Unknown:
		c.fault("the status is unknown, so there is nothing to verify")
	default:
		c.fault("the status %q is not optimal, feasible, infeasible or unknown", r.Status)
	}
	return errors.Join(c.faults...)
}

// checker collects the faults of one result. Its maps give the index of each task and performer by name.
type checker struct {
	*Instance
	task, performer map[string]int
	faults          []error
}

func newChecker(in *Instance) *checker {
	c := &checker{Instance: in, task: make(map[string]int, len(in.Tasks)), performer: make(map[string]int, len(in.Performers))}
	for j, t := range in.Tasks {
		c.task[t.Name] = j
	}
	for i, p := range in.Performers {
		c.performer[p.Name] = i
	}
	return c
}

func (c *checker) fault(format string, args ...any) {
	c.faults = append(c.faults, fmt.Errorf(format, args...))
}

func (c *checker) checkTeam(r *Result) {
	taken := make([]map[int]int, len(c.Performers)) // units by performer and task; nil outside the team
	served := make([]int, len(c.Tasks))
	for _, m := range r.Team {
		i, known := c.performer[m.Performer]
		switch {
		case !known:
			c.fault("performer %q is not in the instance", m.Performer)
		case taken[i] != nil:
			c.fault("performer %q is in the team twice", m.Performer)
		default:
			taken[i] = c.checkMember(i, m)
			for j, units := range taken[i] {
				served[j] += units
			}
		}
	}
	for i, p := range c.Performers {
		if p.Required && taken[i] == nil {
			c.fault("performer %q is required but not in the team", p.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Unassigned)) {
		if _, known := c.task[name]; !known || r.Unassigned[name] < 1 {
			c.fault("%q, listed as unassigned, must be a task with 1 or more units", name)
		}
	}
	for j, t := range c.Tasks {
		need := t.Units()
		if c.AllowUnassigned || c.Weighs() {
			need -= r.Unassigned[t.Name]
		}
		if served[j] != need {
			c.fault("task %q gets %d of the %d that it needs", t.Name, served[j], need)
		}
	}
	if len(c.faults) == 0 && len(r.Unassigned) > 0 && !c.Weighs() {
		c.checkNothingMoreFits(taken, served)
	}
}

// checkMember returns the units that the member takes of each task.
func (c *checker) checkMember(i int, m Member) map[int]int {
	p := c.Performers[i]
	if p.Excluded {
		c.fault("performer %q is excluded but in the team", p.Name)
	}
	able := make(map[int]bool, len(p.Tasks))
	for _, j := range p.Tasks {
		able[j] = true
	}
	taken, load := map[int]int{}, 0
	for _, name := range m.Tasks {
		j, known := c.task[name]
		units, listed := m.Units[name]
		if !listed {
			units = 1
		}
		switch {
		case !known || !able[j] && !c.AllPairs:
			c.fault("performer %q cannot do task %q", p.Name, name)
		case taken[j] > 0:
			c.fault("performer %q has task %q twice", p.Name, name)
		case units < 1 || units > c.share(j):
			c.fault("performer %q takes %d units of task %q; it may take 1 to %d", p.Name, units, name, c.share(j))
		default:
			taken[j] = units
			load += units
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Units)) {
		if j, known := c.task[name]; !known || taken[j] == 0 && !slices.Contains(m.Tasks, name) {
			c.fault("performer %q has units of %q, which is not among its tasks", p.Name, name)
		}
	}
	if p.Capacity != nil && load > *p.Capacity {
		c.fault("performer %q takes %d units, above its capacity of %d", p.Name, load, *p.Capacity)
	}
	return taken
}

// share returns the most units of task j that one performer may take.
func (c *checker) share(j int) int { return max(c.Tasks[j].Demand, 1) }

// checkNothingMoreFits looks for an augmenting path: a performer takes an unassigned unit and hands one of its own to another,
// and so on, up to a performer with spare capacity. An assignment is as large as possible exactly when there is no such path.
func (c *checker) checkNothingMoreFits(taken []map[int]int, served []int) {
	able := make([][]int, len(c.Tasks))
	for i, p := range c.Performers {
		for _, j := range p.Tasks {
			if !p.Excluded {
				able[j] = append(able[j], i)
			}
		}
	}
	var queue []int
	seenTask, seenPerformer := make([]bool, len(c.Tasks)), make([]bool, len(c.Performers))
	for j, t := range c.Tasks {
		if served[j] < t.Units() {
			queue, seenTask[j] = append(queue, j), true
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, i := range able[queue[0]] {
			if seenPerformer[i] || taken[i][queue[0]] == c.share(queue[0]) {
				continue
			}
			seenPerformer[i] = true
			load := 0
			for j, units := range taken[i] {
				load += units
				if !seenTask[j] {
					queue, seenTask[j] = append(queue, j), true
				}
			}
			if p := c.Performers[i]; p.Capacity == nil || load < *p.Capacity {
				c.fault("more units can be assigned: performer %q has room", p.Name)
				return
			}
		}
	}
}

// checkInfeasible verifies the reason why there is no team: a shortage, or required performers who are over the limits.
// One claim goes unchecked, since it takes a search: that no team within the limits does all the work at any radius.
func (c *checker) checkInfeasible(r *Result) {
	var required, available []string
	for _, p := range c.Performers {
		if p.Required {
			required = append(required, p.Name)
		}
		if !p.Excluded {
			available = append(available, p.Name)
		}
	}
	switch {
	case r.Shortage != nil && c.Minimised() != Undone || c.Minimised() == TeamCost:
		c.checkShortage(r.Shortage)
	case c.Minimised() == Undone && c.limitPassed(required) == "":
		c.fault("the status is infeasible, but the required performers are a team within the limits")
	}
	if c.Cover != nil && c.coversEnough(c.leastUndone(available)) {
		c.fault("the status is infeasible, but everyone together does the share that was asked for")
	}
}

// checkShortage computes a shortage's need and capacity again. Each performer counts with the units that it could take
// of the shortage's tasks, up to its capacity.
func (c *checker) checkShortage(s *Shortage) {
	if s == nil || c.AllowUnassigned {
		c.fault("the status infeasible needs a shortage, and cannot arise when units may stay unassigned")
		return
	}
	short := map[int]bool{}
	need, capacity := 0, 0
	for _, name := range s.Tasks {
		j, known := c.task[name]
		if !known || short[j] {
			c.fault("the shortage names task %q, which is unknown or repeated", name)
			return
		}
		short[j] = true
		need += c.Tasks[j].Units()
	}
	for i, p := range c.Performers {
		offer := 0
		tasks, _ := c.Reach(i)
		for _, j := range tasks {
			if short[j] && !p.Excluded {
				offer += c.share(j)
			}
		}
		if p.Capacity != nil {
			offer = min(offer, *p.Capacity)
		}
		capacity += offer
	}
	if capacity >= need || need != s.Need || capacity != s.Capacity {
		c.fault("the shortage claims need %d against capacity %d; its tasks need %d and can get %d",
			s.Need, s.Capacity, need, capacity)
	}
}
