// Package veripb writes the formats of the proof checker VeriPB: OPB for the model, and version 3.0 of its proofs.
//
// A proof has three sections. [Frame.Open] states the best team, and derives which performers every team needs. Then, for
// each independent part of the model, a series of [Fragment] values refutes a [Goal]: that the part's objective is below a
// target. [Frame.Conclude] adds up the targets to a lower bound.
//
// The proofs use these rules of VeriPB. A word such as @w3 labels a constraint, and -1 refers to the latest one.
//
//	sol   states a solution
//	pol   adds (+), multiplies (*) and divides (d) constraints, in reverse Polish notation
//	rup   claims a constraint whose negation fails by unit propagation
//	ia    claims a constraint that one other constraint implies
//	pbc   proves a constraint by contradiction
//	red   adds a constraint, with a substitution that repairs any solution that breaks it
//	del   deletes constraints
package veripb

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// Model is an instance as a pseudo-Boolean program. y[i] is 1 if performer i is in the team, x[i,j] is the units of task j
// that it takes, and u[j] is the units of task j that stay undone. The constraints are numbered from 1, in this order:
//
//	task j:    sum over i of x[i,j] + u[j] >= need[j]
//	load i:    sum over j of x[i,j] <= capacity[i] * y[i]
//	link i,j:  x[i,j] <= most(i,j) * y[i]
//	fixing i:  y[i] = 1 if i is required, and 0 if it is excluded
//	limits:    on the team's size, its cost, or the undone work
//
// Each performer's links come right after its load. A performer whose capacity cannot bind has no x, load or links:
// most(i,j) * y[i] takes the place of x[i,j].
type Model struct {
	*lower.Whole
	everyone *flow.Network // the maximum flow with every performer in the team; nil if work is weighed

	instance   *problem.Instance
	load       []int         // by performer: the number of its load constraint, or 0 if its capacity cannot bind
	fixing     map[int32]int // by required or excluded performer: the number of its fixing constraint
	limits     []limit
	lastLink   int // the number of the last task, load or link constraint
	variables  int
	infeasible bool
}

// limit is the constraint "sum of spend[i] * y[i] <= most" or "sum of weight[j] * u[j] <= most". about is the comment that
// goes above it in the OPB file.
type limit struct {
	about         string
	spend, weight []int64
	most          int64
}

// NewModel validates an instance and numbers its constraints.
func NewModel(in *problem.Instance) (*Model, error) {
	whole, err := lower.Of(in)
	if err != nil {
		return nil, err
	}
	m := &Model{Whole: whole, instance: in, load: make([]int, whole.M()), fixing: map[int32]int{}, lastLink: int(whole.N()), variables: int(whole.M())}
	for i := range m.M() {
		if m.Capacity[i] > 0 && m.Capacity[i] < m.Offer(i) {
			m.load[i], m.lastLink = m.lastLink+1, m.lastLink+1+len(m.Tasks.Of(i))
			for _, j := range m.Tasks.Of(i) {
				m.variables += len(upTo("", m.most(i, j)))
			}
		}
	}
	for i, p := range in.Performers {
		if p.Required || p.Excluded {
			m.fixing[int32(i)] = m.lastLink + len(m.fixing) + 1
		}
	}
	m.addLimits()
	for j := range m.N() {
		m.variables += len(m.u(j))
	}
	return m, nil
}

// addLimits adds the limit constraints, and finds out whether the model is infeasible. The limits on the team come in the
// order of model.Model.Limits, because the derivation of a cut refers to a limit by its position there.
func (m *Model) addLimits() {
	in := m.instance
	// The engine's limit has what the required performers spend taken off, so add that back.
	add := func(about string, spend []int64) {
		most := m.Limits[len(m.limits)].Most
		for i, required := range m.Required {
			if required {
				most += spend[i]
			}
		}
		m.limits = append(m.limits, limit{about: about, spend: spend, most: most})
	}
	if in.MaxTeam != nil {
		add("The size of the team", slices.Repeat([]int64{1}, int(m.M())))
	}
	if in.Budget != nil {
		add(fmt.Sprintf("The budget, times 10^%d", m.Places), m.Prices)
	}
	if in.Cover != nil {
		m.limits = append(m.limits, limit{about: fmt.Sprintf("The weight that may stay undone, times 10^%d", m.WeightPlaces), weight: m.Weight, most: m.MostUndone})
	}
	if m.Partial() {
		m.infeasible = slices.ContainsFunc(m.Limits, func(l model.Limit) bool { return l.Most < 0 }) ||
			in.Cover != nil && flow.NewWeighted(m.Model).Undone(func(int32) bool { return true }) > m.MostUndone
		return
	}
	m.everyone = flow.New(m.Model)
	m.everyone.Become(func(int32) bool { return true })
	if m.infeasible = !m.everyone.Fill() && !in.AllowUnassigned; m.everyone.Missing() > 0 && in.AllowUnassigned {
		m.limits = append(m.limits, limit{about: "The units that even everyone together leaves undone", weight: slices.Repeat([]int64{1}, int(m.N())), most: m.everyone.Missing()})
	}
}

// most returns the most units of task j that performer i can take.
func (m *Model) most(i, j int32) int64 { return min(m.Share[j], m.Capacity[i]) }

// link returns the number of the link constraint of performer i and task j.
func (m *Model) link(i, j int32) int {
	k, _ := slices.BinarySearch(m.Tasks.Of(i), j)
	return m.load[i] + 1 + k
}

// limitNumber returns the number of the constraint for m.limits[k].
func (m *Model) limitNumber(k int) int64 { return int64(m.lastLink + len(m.fixing) + 1 + k) }

// y returns the variable that is 1 if performer i is in the team. Names count from 1, so y(0) is y1.
func y(i int32) number { return number{{"y" + strconv.Itoa(int(i)+1), 1}} }

// x returns the variable for the units of task j that performer i takes. It exists only if the performer's capacity can
// bind.
func (m *Model) x(i, j int32) number {
	return upTo("x"+strconv.Itoa(int(i)+1)+"_"+strconv.Itoa(int(j)+1), m.most(i, j))
}

// u returns the variable for the units of task j that stay undone, or nil if all the work must be done.
func (m *Model) u(j int32) number {
	if len(m.limits) == 0 {
		return nil
	}
	return upTo("u"+strconv.Itoa(int(j)+1), m.Need[j])
}

// Write writes the model in the OPB format. The names of tasks and performers appear only in comments, quoted.
func (m *Model) Write(w io.Writer) error {
	out := newTextWriter(w)
	out.line(fmt.Sprintf("* #variable= %d #constraint= %d", m.variables, m.limitNumber(len(m.limits))-1))
	out.line("* Written by muster. yI is 1 if performer I is in the team. Where I's capacity can bind, xI_J is the units of task J")
	out.line("* that it takes; elsewhere it takes all that it may. uJ is the units of task J that stay undone, where any may.")
	out.line("* A number that can pass 1 is a weighted sum of bits, whose names end in _0, _1 and so on.")
	for i, performer := range m.instance.Performers {
		out.line(fmt.Sprintf("* y%d %q", i+1, performer.Name))
		out.drain()
	}
	m.writeObjective(out)
	m.writeTasks(out)
	m.writeLoads(out)
	for i, performer := range m.instance.Performers {
		if performer.Required {
			out.line("* Required")
			out.terms(1, y(int32(i))).atLeast(1).end()
		} else if performer.Excluded {
			out.line("* Excluded")
			out.terms(-1, y(int32(i))).atLeast(0).end()
		}
	}
	for _, l := range m.limits {
		out.line("* " + l.about)
		m.weightedSum(&out.text, -1, l.spend, l.weight).atLeast(-l.most).end()
	}
	return out.close()
}

func (m *Model) writeObjective(out *textWriter) {
	if m.MinimisesUndone {
		out.line(fmt.Sprintf("* The weight that stays undone, times 10^%d", m.WeightPlaces))
		m.weightedSum(out.word("min:"), 1, nil, m.Weight).end()
	} else {
		out.line(fmt.Sprintf("* The cost, times 10^%d", m.Places))
		m.weightedSum(out.word("min:"), 1, m.Prices, nil).end()
	}
}

// weightedSum writes factor * (the sum of spend[i] * y[i] + the sum of weight[j] * u[j]). Either slice may be nil.
func (m *Model) weightedSum(t *text, factor int64, spend, weight []int64) *text {
	for i, amount := range spend {
		t.terms(factor*amount, y(int32(i)))
	}
	for j, amount := range weight {
		t.terms(factor*amount, m.u(int32(j)))
	}
	return t
}

func (m *Model) writeTasks(out *textWriter) {
	for j := range m.N() {
		out.line(fmt.Sprintf("* Task %d %q", j+1, m.instance.Tasks[j].Name))
		for _, i := range m.Performers().Of(j) {
			if m.load[i] > 0 {
				out.terms(1, m.x(i, j))
			} else {
				out.terms(m.most(i, j), y(i))
			}
		}
		out.terms(1, m.u(j)).atLeast(m.Need[j]).end()
		out.drain()
	}
}

func (m *Model) writeLoads(out *textWriter) {
	for i := range m.M() {
		if m.load[i] == 0 {
			continue
		}
		out.line(fmt.Sprintf("* The capacity of y%d, and the most that it takes of each task", i+1))
		out.terms(m.Capacity[i], y(i))
		for _, j := range m.Tasks.Of(i) {
			out.terms(-1, m.x(i, j))
		}
		out.atLeast(0).end()
		for _, j := range m.Tasks.Of(i) {
			out.terms(m.most(i, j), y(i)).terms(-1, m.x(i, j)).atLeast(0).end()
		}
		out.drain()
	}
}
