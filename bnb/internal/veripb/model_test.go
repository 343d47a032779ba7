package veripb

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// draw returns an instance with any question that a certificate can prove, and its model.
func draw(t *rapid.T, performers, tasks int) (*problem.Instance, *Model) {
	in, kind := oracle.Valued(performers, tasks).Draw(t, "instance"), rapid.IntRange(0, 3).Draw(t, "question")
	switch in.AllowUnassigned = kind == 1; kind {
	case 2:
		oracle.Limit(t, in)
	case 3:
		in.Cover = oracle.Cover(t)
	}
	for _, p := range in.Performers {
		if p.Capacity != nil {
			*p.Capacity %= tasks + 1 // it was drawn for more tasks, and would seldom bind
		}
	}
	if len(in.Performers) > 0 {
		in.Performers[0].Name = "a name that looks like a constraint\n1 y1 >= 2 ;"
	}
	m, err := NewModel(in)
	if err != nil {
		t.Fatal(err)
	}
	return in, m
}

func scaled(m *Model, objective float64) int64 {
	return decimal.Floor(decimal.Exact(objective), m.ObjectivePlaces())
}

// inequality says that the sum of its weighted variables is at least need.
type inequality struct {
	weights map[string]int64
	need    int64
}

// most returns the greatest value of the left side, over all values of the variables that are not yet set.
func (c inequality) most(values map[string]int64) (sum int64) {
	for name, weight := range c.weights {
		if value, isSet := values[name]; isSet {
			sum += weight * value
		} else {
			sum += max(weight, 0)
		}
	}
	return sum
}

// program is an OPB file as these tests read it, without any code of the package.
type program struct {
	negatedObjective inequality
	constraints      []inequality
	others           []string // the variables other than y
}

func parse(t *rapid.T, opb string) (p program) {
	for line := range strings.Lines(opb) {
		if line[0] == '*' {
			continue
		}
		line, isObjective := strings.CutPrefix(line, "min:")
		c, words := inequality{weights: map[string]int64{}}, strings.Fields(line)
		for ; words[0] != ";"; words = words[2:] {
			weight, err := strconv.ParseInt(words[0], 10, 64)
			if words[0] == ">=" {
				c.need, err = strconv.ParseInt(words[1], 10, 64)
			} else if c.weights[words[1]] += weight; words[1][0] != 'y' && !slices.Contains(p.others, words[1]) {
				p.others = append(p.others, words[1])
			}
			if err != nil {
				t.Fatalf("%q: %v", line, err)
			}
		}
		if !isObjective {
			p.constraints = append(p.constraints, c)
			continue
		}
		for name := range c.weights {
			c.weights[name] *= -1
		}
		p.negatedObjective = c
	}
	return p
}

// minimise returns the least objective with which the other variables can complete the given values.
func (p program) minimise(values map[string]int64) (least int64, feasible bool) {
	var try func(others []string)
	try = func(others []string) {
		objective := -p.negatedObjective.most(values)
		if feasible && objective >= least || slices.ContainsFunc(p.constraints, func(c inequality) bool { return c.most(values) < c.need }) {
			return
		}
		if len(others) == 0 {
			least, feasible = objective, true
			return
		}
		for value := range int64(2) {
			values[others[0]] = value
			try(others[1:])
		}
		delete(values, others[0])
	}
	try(p.others)
	return least, feasible
}

func TestTheWrittenModelHasExactlyTheInstancesTeams(t *testing.T) {
	withLoads, withUndone := 0, 0
	oracle.Check(t, 400, func(t *rapid.T) {
		in, m := draw(t, 4, 3)
		var opb strings.Builder
		if err := m.Write(&opb); err != nil {
			t.Fatal(err)
		}
		p, got, want := parse(t, opb.String()), map[uint]int64{}, map[uint]int64{}
		if header := fmt.Sprintf("* #variable= %d #constraint= %d\n", len(in.Performers)+len(p.others), len(p.constraints)); !strings.HasPrefix(opb.String(), header) {
			t.Fatalf("the model should begin with %s%s", header, &opb)
		}
		for team := range uint(1) << len(in.Performers) {
			values := map[string]int64{}
			for i := range in.Performers {
				values[fmt.Sprint("y", i+1)] = int64(team >> i & 1)
			}
			if objective, feasible := p.minimise(values); feasible {
				got[team] = objective
			}
		}
		for _, team := range oracle.Teams(in) {
			want[team.Members] = scaled(m, team.Objective)
		}
		if !maps.Equal(got, want) || m.Infeasible() != (len(want) == 0) {
			t.Fatalf("the teams and their objectives are %v, want %v, in\n%s", got, want, &opb)
		}
		has := func(prefix byte) bool {
			return len(want) > 1 && slices.ContainsFunc(p.others, func(name string) bool { return name[0] == prefix })
		}
		if has('x') {
			withLoads++
		}
		if has('u') {
			withUndone++
		}
	})
	if withLoads < 20 || withUndone < 20 {
		t.Errorf("only %d models had capacities that bind, and %d had work that may stay undone", withLoads, withUndone)
	}
}
