package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// checkAlternatives checks that each alternative team has its stated cost and can do the work, and that the list is sorted
// and has no repeats. It cannot check that no cheaper team is missing.
func (c *checker) checkAlternatives(r *Result) {
	if len(r.Alternatives) == 0 || len(c.faults) > 0 {
		return
	}
	key := func(team []string) string { return fmt.Sprintf("%q", slices.Sorted(slices.Values(team))) }
	seen, least := map[string]bool{}, c.leastMissing(r.Performers())
	for k, a := range r.Alternatives {
		has := map[string]bool{}
		for _, name := range a.Performers {
			if i, known := c.performer[name]; !known || has[name] || c.Performers[i].Excluded {
				c.fault("alternative %d has %q, who is unknown, repeated or excluded", k+1, name)
				return
			}
			has[name] = true
		}
		switch cost, _ := c.costOf(a.Performers).Float64(); {
		case cost != a.Cost:
			c.fault("alternative %d is said to cost %v, but costs %v", k+1, a.Cost, cost)
		case seen[key(a.Performers)] || k > 0 && cost < r.Alternatives[k-1].Cost:
			c.fault("alternative %d repeats an earlier one, or is cheaper", k+1)
		case slices.ContainsFunc(c.Performers, func(p Performer) bool { return p.Required && !has[p.Name] }):
			c.fault("alternative %d lacks a required performer", k+1)
		case c.Cover != nil && !c.coversEnough(c.leastUndone(a.Performers)) || c.Cover == nil && sum(c.leastMissing(a.Performers)) > sum(least):
			c.fault("alternative %d cannot do the work", k+1)
		case cost == r.Alternatives[0].Cost && slices.ContainsFunc(r.Essential, func(name string) bool { return !has[name] }):
			c.fault("alternative %d is a cheapest team, but lacks a performer who is said to be essential", k+1)
		}
		seen[key(a.Performers)] = true
	}
	if !seen[key(r.Performers())] {
		c.fault("the team is not among the alternatives")
	}
}

func sum(values []int) (total int) {
	for _, value := range values {
		total += value
	}
	return total
}

// leastUndone returns the least weight that a team must leave undone.
func (c *checker) leastUndone(team []string) *big.Rat {
	missing := c.leastMissing(team)
	return c.weightOf(func(j int) int { return missing[j] })
}

// leastMissing returns the units of each task that a team leaves undone in its best assignment. It places the heaviest
// tasks first, along augmenting paths, which leaves both the fewest units and the least weight undone.
func (c *checker) leastMissing(team []string) (missing []int) {
	t := trial{checker: c, able: make([][]int, len(c.Tasks)), room: map[int]int{}, taken: map[int]map[int]int{}, asked: map[int]bool{}}
	for _, name := range team {
		i := c.performer[name]
		t.room[i], t.taken[i] = *cmp.Or(c.Performers[i].Capacity, new(math.MaxInt)), map[int]int{}
		for _, j := range c.Performers[i].Tasks {
			t.able[j] = append(t.able[j], i)
		}
	}
	order, missing := make([]int, len(c.Tasks)), make([]int, len(c.Tasks))
	for j, task := range c.Tasks {
		order[j], missing[j] = j, task.Units()
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(c.Tasks[b].Worth(), c.Tasks[a].Worth()) })
	for _, j := range order {
		for placed := 1; placed > 0 && missing[j] > 0; missing[j] -= placed {
			if placed = t.place(j, missing[j]); placed > 0 {
				clear(t.asked) // a member that could not make room may be able to now
			}
		}
	}
	return missing
}

// trial is the assignment that leastMissing builds.
type trial struct {
	*checker
	able  [][]int             // by task, the members who can do it
	room  map[int]int         // by member, the capacity that is left
	taken map[int]map[int]int // units, by member and task
	asked map[int]bool        // the members who have been asked to make room since a unit was last placed
}

// place gives at most the given units of task j to one member, and returns how many it gave. If no member has room, one
// may make room by passing units of another task on.
func (t *trial) place(j, units int) int {
	for _, passesOn := range []bool{false, true} {
		for _, i := range t.able[j] {
			most := min(units, t.share(j)-t.taken[i][j])
			if most == 0 || t.asked[i] {
				continue
			}
			if passesOn {
				t.makeRoom(i, j, most)
			}
			if most = min(most, t.room[i]); most > 0 {
				t.taken[i][j], t.room[i] = t.taken[i][j]+most, t.room[i]-most
				return most
			}
		}
	}
	return 0
}

// makeRoom has member i pass on at most the given units of one of its tasks other than j, if another member can take them.
func (t *trial) makeRoom(i, j, units int) {
	t.asked[i] = true
	for other, held := range t.taken[i] {
		if other == j || held == 0 {
			continue
		}
		if passed := t.place(other, min(units, held)); passed > 0 {
			t.taken[i][other], t.room[i] = held-passed, t.room[i]+passed
			return
		}
	}
}
