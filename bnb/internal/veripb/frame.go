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

func (out *textWriter) conclude(bounds string) error {
	out.line("output NONE ;\nconclusion BOUNDS " + bounds + " ;\nend pseudo-Boolean proof ;")
	return out.close()
}

// Infeasible reports whether there is no team.
func (m *Model) Infeasible() bool { return m.infeasible }

// WriteInfeasible writes the whole proof that there is no team. If the undone weight is minimised, the only possible cause
// is that the required performers exceed a limit, which propagation shows. Otherwise Hall's condition shows that even all
// performers together leave too much undone.
func (m *Model) WriteInfeasible(w io.Writer) error {
	out := newTextWriter(w)
	if out.line(header); m.MinimisesUndone {
		out.word("rup").atLeast(1).end()
		return out.conclude("INF : -1 INF")
	}
	weighted, s := flow.NewWeighted(m.Model), out.pol()
	weighted.Undone(func(int32) bool { return true })
	var tasks []priced
	for j, price := range weighted.Price {
		tasks = append(tasks, priced{int32(j), int64(price)})
	}
	if m.hall(s, tasks); m.Partial() {
		s.number(m.limitNumber(0))
		s.add()
	}
	s.total().end()
	return out.conclude("INF : -1 INF")
}

// Frame is a feasible model, presolved and split into independent parts. It writes the sections of a proof that surround the
// fragments.
type Frame struct {
	*Model
	Parts []Part

	stuck  []int32           // tasks that even all performers together cannot finish
	forced []presolve.Forced // performers without whom Hall's condition fails for some tasks
	chosen []int32           // the required and the forced performers; the constraint @rI says that yI is 1
}

// Part is an independent part of a model.
type Part struct {
	presolve.TracedPart
	Kinds *model.Kinds // groups performers that are identical in the whole model, so that swapping them is a symmetry
}

// NewFrame presolves a feasible model, by only those steps that a proof can follow, and splits it into parts.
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

// Base returns how much the required and the forced performers add to the objective.
func (f *Frame) Base() int64 {
	if f.MinimisesUndone {
		return 0
	}
	return model.Sum(f.Prices, f.chosen)
}

// Open begins a proof. It states the result's team, which must be valid, as a solution. It then derives the constraint @rI,
// that yI is 1, for each required or forced performer.
func (f *Frame) Open(w io.Writer, r *problem.Result) error {
	out := newTextWriter(w)
	out.line(header)
	if f.writeTeam(out, r); len(f.stuck) > 0 {
		out.line("% No team leaves fewer units undone than the model allows.")
		s := out.pol()
		f.Model.hall(s, pricedAt(1, f.stuck))
		s.total().end()
		f.weightedSum(out.word("ia"), 1, nil, f.limits[0].weight).atLeast(f.limits[0].most).word(": -1").end()
	}
	out.word("@true rup").atLeast(0).end() // 0 >= 0, the first operand of any sum that might have no other
	for i, required := range f.Required {
		if fixing := f.fixing[int32(i)]; required && fixing > 0 {
			out.name("@r", i+1).word("pol").number(int64(fixing)).end()
		} else if required { // the engine requires it because it is free, and adding it to a team never hurts
			out.name("@r", i+1).word("red").terms(1, y(int32(i))).atLeast(1).word(":").name("y", i+1).word("-> 1").end()
		}
	}
	for _, forced := range f.forced {
		f.hall(out.word("@h"), pricedAt(1, forced.Tasks))
		for _, i := range forced.Performers {
			out.name("@r", int(i)+1).word("rup").terms(1, y(i)).atLeast(1).word(": ~ @h").end()
		}
		out.word("del id @h").end()
		out.drain()
	}
	return out.close()
}

// writeTeam writes a sol rule that gives every variable its value in the result.
func (m *Model) writeTeam(out *textWriter, r *problem.Result) {
	members, taskNumber, undone := map[string]problem.Member{}, map[string]int32{}, slices.Clone(m.Need)
	for _, member := range r.Team {
		members[member.Performer] = member
	}
	for j, task := range m.instance.Tasks {
		taskNumber[task.Name] = int32(j)
	}
	out.word("sol")
	units := make([]int64, m.N())
	for i := range m.M() {
		member, inTeam := members[m.instance.Performers[i].Name]
		out.assign(y(i), map[bool]int64{true: 1}[inTeam])
		for _, task := range member.Tasks {
			units[taskNumber[task]] = int64(max(member.Units[task], 1))
		}
		for _, j := range m.Tasks.Of(i) {
			if m.load[i] > 0 {
				out.assign(m.x(i, j), units[j])
			}
			undone[j], units[j] = undone[j]-units[j], 0
		}
		out.drain()
	}
	for j, left := range undone {
		out.assign(m.u(int32(j)), left)
	}
	out.end()
}

// Conclude ends a proof with the bounds Base + the sum of targets <= optimum <= objective. targets has an entry for each
// part, and the goal of every target above 0 must be refuted already.
func (f *Frame) Conclude(w io.Writer, targets []int64, objective int64) error {
	out := newTextWriter(w)
	s := out.pol()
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
	return out.conclude(fmt.Sprintf("%d : -1 %d", bound, objective))
}
