package veripb

import (
	"fmt"
	"io"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/problem"
)

const header = "pseudo-Boolean proof version 3.0"

func (p *page) conclude(bounds string) error {
	p.line("output NONE ;\nconclusion BOUNDS " + bounds + " ;\nend pseudo-Boolean proof ;")
	return p.close()
}

// Infeasible reports whether there is no team.
func (m *Model) Infeasible() bool { return m.infeasible }

// WriteInfeasible writes the whole proof that there is no team. Either the required performers are over a limit, or
// Hall's conditions for everyone leave too much undone.
func (m *Model) WriteInfeasible(w io.Writer) error {
	p := newPage(w)
	if p.line(header); m.MinimisesUndone {
		p.word("rup").atLeast(1).end()
		return p.conclude("INF : -1 INF")
	}
	scales, s := flow.NewWeighted(m.Model), p.pol()
	scales.Undone(func(int32) bool { return true })
	var tasks []priced
	for j, price := range scales.Price {
		tasks = append(tasks, priced{int32(j), int64(price)})
	}
	if m.hall(s, tasks); m.Partial() {
		s.number(m.limitNumber(0))
		s.add()
	}
	s.total().end()
	return p.conclude("INF : -1 INF")
}

// Frame is a feasible model with its parts.
type Frame struct {
	*Model
	Parts []Part

	stuck  []int32
	forced []presolve.Forced
	chosen []int32 // the label @rI says that yI is 1
}

// Part is an independent part of a model.
type Part struct {
	presolve.TracedPart
	Kinds *model.Kinds // of performers who are identical in the whole model, so that swapping them is a symmetry
}

// NewFrame splits a feasible model.
func NewFrame(m *Model) *Frame {
	trace, kindOf := presolve.Traced(m.Model, m.everyone), m.Kinds(true).KindOf
	f := &Frame{Model: m, stuck: trace.Stuck, forced: trace.Forced, chosen: slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return !m.Required[i] })}
	for _, forced := range f.forced {
		f.chosen = append(f.chosen, forced.Performers...)
	}
	for _, p := range trace.Parts {
		f.Parts = append(f.Parts, Part{p, p.KindsWithin(func(i int32) int32 { return kindOf[p.Origin[i]] })})
	}
	return f
}

// Base returns what the performers whom every team needs add to the objective.
func (f *Frame) Base() int64 {
	if f.MinimisesUndone {
		return 0
	}
	return model.Sum(f.Prices, f.chosen)
}

// Open begins a proof with a result's team, which must be valid, and with whom every team needs.
func (f *Frame) Open(w io.Writer, r *problem.Result) error {
	p := newPage(w)
	p.line(header)
	if f.writeTeam(p, r); len(f.stuck) > 0 {
		p.line("% No team leaves fewer units undone than the model allows.")
		s := p.pol()
		f.Model.hall(s, at(1, f.stuck))
		s.total().end()
		f.weigh(p.word("ia"), 1, nil, f.limits[0].weight).atLeast(f.limits[0].most).word(": -1").end()
	}
	p.word("@true rup").atLeast(0).end() // for sums that may have no other term
	for i, required := range f.Required {
		if lock := f.lock[int32(i)]; required && lock > 0 {
			p.name("@r", i+1).word("pol").number(int64(lock)).end()
		} else if required { // it is free, and so never hurts
			p.name("@r", i+1).word("red").terms(1, y(int32(i))).atLeast(1).word(":").name("y", i+1).word("-> 1").end()
		}
	}
	for _, forced := range f.forced {
		f.hall(p.word("@h"), at(1, forced.Tasks))
		for _, i := range forced.Performers {
			p.name("@r", int(i)+1).word("rup").terms(1, y(i)).atLeast(1).word(": ~ @h").end()
		}
		p.word("del id @h").end()
		p.turn()
	}
	return p.close()
}

func (m *Model) writeTeam(p *page, r *problem.Result) {
	members, taskNumber, undone := map[string]problem.Member{}, map[string]int32{}, slices.Clone(m.Need)
	for _, member := range r.Team {
		members[member.Performer] = member
	}
	for j, task := range m.instance.Tasks {
		taskNumber[task.Name] = int32(j)
	}
	p.word("sol")
	units := make([]int64, m.N())
	for i := range m.M() {
		member, inTeam := members[m.instance.Performers[i].Name]
		p.assign(y(i), map[bool]int64{true: 1}[inTeam])
		for _, task := range member.Tasks {
			units[taskNumber[task]] = int64(max(member.Units[task], 1))
		}
		for _, j := range m.Tasks.Of(i) {
			if m.load[i] > 0 {
				p.assign(m.x(i, j), units[j])
			}
			undone[j], units[j] = undone[j]-units[j], 0
		}
		p.turn()
	}
	for j, left := range undone {
		p.assign(m.u(int32(j)), left)
	}
	p.end()
}

// Conclude ends a proof in which each part's target, unless it is 0, has been refuted.
func (f *Frame) Conclude(w io.Writer, targets []int64, objective int64) error {
	p := newPage(w)
	s := p.pol()
	s.word("@true")
	s.add()
	for _, i := range f.chosen {
		if f.Prices[i] > 0 && !f.MinimisesUndone {
			s.name("@r", int(i)+1).times(f.Prices[i])
			s.add()
		}
	}
	bound := f.Base()
	for part, target := range targets {
		if target > 0 {
			g, unit := Goal{part, target}, f.Parts[part].CostUnit()
			s.word("@else_" + g.name()).word(g.label(nil)).times(target / unit).word("+").times(unit)
			s.add()
			bound += target
		}
	}
	s.total().end()
	return p.conclude(fmt.Sprintf("%d : -1 %d", bound, objective))
}
