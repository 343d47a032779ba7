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

// Search starts from one assumption for each performer: that the performer is not chosen. A core is a set of assumptions that
// cannot all hold. Each core raises the bound by one, and its assumptions are replaced by the assumption that at most one of them
// fails. When that assumption is in a core in its turn, it is replaced by the assumption that at most two fail, and so on.
//
// So a team's size is always at least the bound plus the number of assumptions that the team violates, and a team that violates
// none is a smallest one.
type Search struct {
	solver sat.Solver
	rng    *rand.Rand
	chosen []sat.Lit // by performer: the literal that says it is in the team
	bound  int64
	Cores  int64

	walk *walk // used only while the bound equals the number of disjoint rows found at the start

	assumptions []sat.Lit
	totalisers  map[sat.Lit]*totaliser // by assumption: the totaliser whose last output it negates
	waiting     []*totaliser           // these get their next assumption once the present assumptions are satisfiable

	onAnswer func(*Search, sat.Status) (team []int32) // handles the result of the solver's current query
	patience int
	limit    int64 // the query is given up when the solver's count of conflicts passes this

	core   []sat.Lit // the core being minimised; core[:needed] have been tried, and must stay
	needed int
}

// sideConflicts is the budget of conflicts for an optional query: whether a core can do without one assumption, or whether a
// single assumption is unsatisfiable.
const sideConflicts = 300

// New returns a search for the smallest team that has one of each task's performers, and nobody for whom isOut is true. The
// solver's decisions first follow the team that inTeam describes. Searches with other random numbers find other cores, and their
// times differ severalfold.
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

// requireOneOf adds the clause that at least one of the performers is chosen.
func (s *Search) requireOneOf(performers []int32) {
	s.solver.AddClause(model.Pick(s.chosen, performers)...)
}

// Bound returns a lower bound on the size of a team, not counting required performers. It is 2^40 if there is no team.
func (s *Search) Bound() int64 { return s.bound }

// Work grows with the time spent.
func (s *Search) Work() int64 { return s.solver.Work }

// Conflicts returns how many conflicts the SAT solver has met.
func (s *Search) Conflicts() int64 { return s.solver.Conflicts }

const impossible = 1 << 40

// Run searches for about the given work. It returns early when it finds performers who cover every task, and otherwise returns
// nil. The clauses ignore capacities and copies, so the performers are sure to be a valid team only in a plain set cover.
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

// query starts the solver on the given assumptions, and has Run pass the result to onAnswer. A positive budget marks a query in
// which only a refutation is of use. Such a query is given up after that many conflicts, or after a long run of decisions without
// a conflict.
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

// minimise asks whether the core is still unsatisfiable without its last assumption. Once every assumption has been tried, it
// relaxes the core and returns to the main query.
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

// relax raises the bound for the current core, and queues the totalisers that will replace the core's assumptions. It leaves the
// core sorted. The caller must remove the core from s.assumptions.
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

// exhaust makes the next assumption of the last waiting totaliser, and asks whether that assumption is satisfiable alone. If it
// is not, the bound rises at once (core exhaustion). When no totaliser is waiting, it returns to the main query.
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
