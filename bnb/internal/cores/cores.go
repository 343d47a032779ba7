// Package cores bounds the size of a team from below, one unsatisfiable core at a time (OLL: Morgado, Dodaro and
// Marques-Silva 2014, with the shrinking and exhaustion of RC2: Ignatiev, Morgado and Marques-Silva 2019).
package cores

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/sat"
)

// Search wishes that nobody is chosen. A core is a set of wishes that cannot all hold. It raises the bound by one, and is
// replaced by the wish that only one of them fails; when that wish is in a core, by the wish that only two do, and so on.
// So a team's size is always at least the bound plus the wishes that it breaks, and one that breaks none is the smallest.
type Search struct {
	solver sat.Solver
	rng    *rand.Rand
	chosen []sat.Lit // by performer
	bound  int64
	Cores  int64

	walk *walk // while the bound is that of the first, disjoint rows

	assumptions []sat.Lit
	totalisers  map[sat.Lit]*totaliser // by wish: the counter whose last output it denies
	waiting     []*totaliser           // to be given their next wish, once the other wishes hold together

	onAnswer func(*Search, sat.Status) (team []int32) // takes the answer to the question that the solver has
	patience int
	limit    int64 // the conflict at which the question is given up

	core   []sat.Lit // being shrunk: the first so many are needed
	needed int
}

// sideConflicts is the conflicts that it may take to shrink a core by one wish, or to refute a wish alone.
const sideConflicts = 300

// New returns a search for the smallest team that has one of each task's performers, and none who are out. Decisions first
// follow the given team. Searches with other random numbers find other cores, and their times differ severalfold.
func New(m *model.Model, isOut, inTeam func(i int32) bool, rng *rand.Rand) *Search {
	s := &Search{rng: rng, totalisers: map[sat.Lit]*totaliser{}}
	for i := range m.M() {
		l := s.solver.NewVariable()
		if s.chosen = append(s.chosen, l); inTeam(i) {
			s.solver.Prefer(l)
		}
	}
	var rows [][]int32
	for j := range m.N() {
		performers := slices.DeleteFunc(slices.Clone(m.Performers().Of(j)), isOut)
		if slices.ContainsFunc(performers, func(i int32) bool { return m.Required[i] }) {
			continue
		}
		rows = append(rows, performers)
		s.requireOneOf(performers)
	}
	taken := make([]bool, m.M())
	s.relaxCliques(rows, taken)
	if groups := s.relaxDisjoint(rows, taken); int64(len(groups)) == s.bound {
		s.walk = newWalk(m, groups, rng)
	}
	for _, i := range rng.Perm(len(taken)) {
		if !taken[i] {
			s.assumptions = append(s.assumptions, s.chosen[i].Not())
		}
	}
	s.solver.Work += 30 * int64(m.Pairs())
	s.solveAll()
	return s
}

// Demand adds that one of the performers is chosen.
func (s *Search) requireOneOf(performers []int32) {
	s.solver.AddClause(model.Pick(s.chosen, performers)...)
}

// Bound returns a size that no team within the clauses is below. It is huge if there is none.
func (s *Search) Bound() int64 { return s.bound }

// Work grows with the time spent.
func (s *Search) Work() int64 { return s.solver.Work }

// Conflicts counts those of the solver.
func (s *Search) Conflicts() int64 { return s.solver.Conflicts }

const impossible = 1 << 40

// Run searches for about so much work. It returns early, with performers who satisfy the clauses, when the wishes hold.
// If they are no team, the caller must add a clause that they break.
func (s *Search) Run(work int64) (team []int32) {
	const slice = 50_000
	for end := s.Work() + work; s.Work() < end && team == nil && s.bound < impossible; {
		status := s.solver.Search(slice, s.patience)
		switch {
		case status == sat.Refuted && len(s.solver.Core()) == 0:
			s.bound = impossible
		case status != sat.Unknown || s.solver.Conflicts > s.limit:
			team = s.onAnswer(s, status)
		case s.walk != nil && s.bound == int64(len(s.walk.members)):
			team = s.walk.run(3 * slice)
			s.solver.Work += 3 * slice
		}
	}
	return team
}

// ask poses a question. With a budget of conflicts, only a refutation matters, and it is given up where none is in sight.
func (s *Search) query(lits []sat.Lit, budget int64, onAnswer func(*Search, sat.Status) []int32) {
	s.solver.Assume(lits)
	if s.onAnswer, s.patience, s.limit = onAnswer, 0, math.MaxInt64; budget > 0 {
		s.patience, s.limit = 20+2*len(lits), s.solver.Conflicts+budget
	}
}

func (s *Search) solveAll() { s.query(s.assumptions, 0, (*Search).afterSolveAll) }

func (s *Search) afterSolveAll(status sat.Status) (team []int32) {
	if status == sat.Refuted {
		s.core, s.needed = append(s.core[:0], s.solver.Core()...), 0
		s.minimise()
		return nil
	}
	team = []int32{}
	for i, l := range s.chosen {
		if s.solver.Holds(l) {
			team = append(team, int32(i))
		}
	}
	s.exhaust()
	return team
}

// shrink asks whether the core is still one without its last wish.
func (s *Search) minimise() {
	if s.needed < len(s.core) && len(s.core) > 1 {
		s.query(s.core[:len(s.core)-1], sideConflicts, (*Search).afterMinimise)
		return
	}
	s.relax()
	s.assumptions = slices.DeleteFunc(s.assumptions, func(l sat.Lit) bool { _, found := slices.BinarySearch(s.core, l); return found })
	s.solver.Work += 4 * int64(len(s.assumptions))
	s.solveAll()
}

func (s *Search) afterMinimise(status sat.Status) []int32 {
	if last := len(s.core) - 1; status == sat.Refuted {
		smaller := s.solver.Core()
		outside := func(l sat.Lit) bool { return !slices.Contains(smaller, l) }
		needed := slices.DeleteFunc(slices.Clone(s.core[:s.needed]), outside)
		s.core, s.needed = slices.Concat(needed, slices.DeleteFunc(s.core[s.needed:], outside)), len(needed)
	} else {
		s.core = slices.Insert(s.core[:last], s.needed, s.core[last])
		s.needed++
	}
	s.minimise()
	return nil
}

// relax counts the core, and sorts it. The caller takes its wishes back.
func (s *Search) relax() {
	slices.Sort(s.core)
	s.bound, s.Cores = s.bound+1, s.Cores+1
	violated := make([]sat.Lit, len(s.core))
	for k, l := range s.core {
		if violated[k] = l.Not(); s.totalisers[l] != nil {
			s.waiting = append(s.waiting, s.totalisers[l])
			delete(s.totalisers, l)
		}
	}
	s.solver.AddClause(violated...)
	if len(violated) > 1 {
		t := newTotaliser(violated)
		t.extend(&s.solver, 1)
		s.waiting = append(s.waiting, t)
	}
}

// wish gives the last waiting counter its next wish, and asks whether that can hold even alone.
func (s *Search) exhaust() {
	s.waiting = slices.DeleteFunc(s.waiting, func(t *totaliser) bool { return len(t.atLeast) == t.inputs })
	if len(s.waiting) == 0 {
		s.solveAll()
		return
	}
	t := s.waiting[len(s.waiting)-1]
	t.extend(&s.solver, len(t.atLeast)+1)
	s.query([]sat.Lit{t.atLeast[len(t.atLeast)-1].Not()}, sideConflicts, (*Search).afterExhaust)
}

func (s *Search) afterExhaust(status sat.Status) []int32 {
	t := s.waiting[len(s.waiting)-1]
	if output := t.atLeast[len(t.atLeast)-1]; status == sat.Refuted {
		s.solver.AddClause(output)
		s.bound++
	} else {
		s.waiting, s.assumptions, s.totalisers[output.Not()] = s.waiting[:len(s.waiting)-1], append(s.assumptions, output.Not()), t
	}
	s.exhaust()
	return nil
}
