// Package mip writes an instance as a mixed-integer program, for other solvers.
//
// y[i] is 1 if performer i is in the team, and x[i,j] is the units of task j that it takes. x need not be declared integer:
// once y is fixed, what remains is a flow problem, which has an integer solution if it has any. With s[j] the most units of
// task j that one performer may take, the program is:
//
//	minimise   sum of cost[i] * y[i]
//	task j:    sum over i of x[i,j]  >=  units of j
//	load i:    sum over j of x[i,j]  <=  capacity[i] * y[i]
//	link i,j:  x[i,j]  <=  s[j] * y[i]
//
// Where a capacity cannot bind, s[j] * y[i] takes the place of x[i,j], so a set cover has no x at all. Where work may stay
// undone, the row of task j also has a variable u[j] for its undone units.
package mip

import (
	"errors"
	"fmt"
	"strings"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// Program is a minimisation whose rows are all of the form sum >= least.
type Program struct {
	columns []column
	rows    []row
}

type column struct {
	name         string
	cost         float64
	lower, upper float64
	whole        bool
}

type row struct {
	name  string
	terms []term
	least float64
}

type term struct {
	column int
	factor float64
}

// New returns the program of an instance.
func New(in *problem.Instance) (*Program, error) {
	if in.Alternatives > 0 || in.Keep != nil {
		return nil, errors.New("one model cannot list alternatives, nor keep a plan")
	}
	if in.AllPairs {
		in = withPairs(in)
	}
	whole, err := lower.Of(in)
	if err != nil {
		return nil, err
	}
	m, p := whole.Model, &Program{}
	for j, t := range in.Tasks {
		p.rows = append(p.rows, row{name: label("task", j, t.Name), least: float64(m.Need[j])})
	}
	for i, performer := range in.Performers {
		p.add(column{label("y", i, performer.Name), performer.Price(), bit(performer.Required), bit(!performer.Excluded), true})
	}
	takes := map[[2]int32]int{} // by performer and task: the column of x[i,j]; only for the least radius
	for i := range m.M() {
		y, binds := int(i), m.Capacity[i] < m.Offer(i) || in.LeastRadius
		load := row{name: fmt.Sprint("load", i+1), terms: []term{{y, float64(m.Capacity[i])}}}
		for _, j := range m.Tasks.Of(i) {
			most, task := float64(min(m.Share[j], m.Capacity[i])), &p.rows[j]
			if !binds {
				task.terms = append(task.terms, term{y, most})
			} else if most > 0 {
				x := p.add(column{name: fmt.Sprintf("x%d_%d", i+1, j+1), upper: most})
				if in.LeastRadius {
					takes[[2]int32{i, j}] = x
				}
				task.terms, load.terms = append(task.terms, term{x, 1}), append(load.terms, term{x, -1})
				p.rows = append(p.rows, row{name: fmt.Sprintf("link%d_%d", i+1, j+1), terms: []term{{y, most}, {x, -1}}})
			}
		}
		if len(load.terms) > 1 {
			p.rows = append(p.rows, load)
		}
	}
	switch p.addLimits(in); {
	case in.LeastRadius:
		p.minimiseRadius(in, takes)
	case in.Weighs():
		p.weighUndone(in, whole)
	case in.AllowUnassigned:
		p.allowUnassigned(flow.New(m))
	case m.Binds():
		p.addTotal(m)
	}
	p.padEmptyRows()
	return p, nil
}

// addTotal adds the row "sum of capacity[i] * y[i] >= all the units", which is formula (9) in package paper. The other rows
// imply it, but solvers derive strong cuts from it.
func (p *Program) addTotal(m *model.Model) {
	total := row{name: "total"}
	for i, capacity := range m.Capacity {
		if capacity > 0 {
			total.terms = append(total.terms, term{i, float64(capacity)})
		}
	}
	for _, need := range m.Need {
		total.least += float64(need)
	}
	p.rows = append(p.rows, total)
}

// allowUnassigned lets units stay undone, but no more in total than all performers together must leave undone.
func (p *Program) allowUnassigned(everyone *flow.Network) {
	everyone.Become(func(int32) bool { return true })
	if everyone.Fill() {
		return
	}
	total := row{name: "unassigned", least: -float64(everyone.Missing())}
	for j, need := range everyone.Need {
		total.terms = append(total.terms, term{p.addUndone(j, need), -1})
	}
	p.rows = append(p.rows, total)
}

// padEmptyRows gives every empty row a variable that is fixed at 0, and adds such a row to a program that has none. Other
// solvers refuse to read an empty sum or an empty program.
func (p *Program) padEmptyRows() {
	if len(p.rows) == 0 {
		p.rows = []row{{name: "no_tasks"}}
	}
	nobody := -1
	for r := range p.rows {
		if len(p.rows[r].terms) == 0 {
			if nobody < 0 {
				nobody = p.add(column{name: "nobody", whole: true})
			}
			p.rows[r].terms = []term{{nobody, 1}}
		}
	}
}

func (p *Program) add(c column) int {
	p.columns = append(p.columns, c)
	return len(p.columns) - 1
}

func bit(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// label returns a name for a row or a column that every solver can read, such as y3_Chen. It keeps only ASCII letters and
// digits. The number, index+1, keeps the name unique.
func label(prefix string, index int, name string) string {
	const longest = 32
	safe := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	return fmt.Sprintf("%s%d_%s", prefix, index+1, safe[:min(len(safe), longest)])
}
