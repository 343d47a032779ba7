// Package sat is a conflict-driven clause-learning (CDCL) SAT solver, made for many short calls under assumptions. Each call is
// limited by a count of operations, called work, and not by a clock. So a search can be paused at any point, and the same calls
// give the same search.
package sat

import "slices"

// Lit is a literal. Variable v is encoded as 2v, and its negation as 2v + 1.
type Lit int32

// Not returns the negation.
func (l Lit) Not() Lit { return l ^ 1 }

func (l Lit) variable() int32 { return int32(l >> 1) }

// Status is the outcome of Search.
type Status int

// The outcomes of Search.
const (
	Unknown     Status = iota // the work ran out; call Search again to continue
	Satisfied                 // all clauses and assumptions hold; read the solution with Holds
	Refuted                   // the clauses and assumptions cannot all hold; see Core
	NoConflicts               // the search made more decisions without a conflict than its patience allows
)

// Solver holds clauses, and the state of a search. Decision level 0 has what the clauses imply, level 1 has all the assumptions
// with what they imply, and each further level has one decision. Because the assumptions share a level, together they add at most
// 1 to a learned clause's glue (the number of levels among its literals, also called LBD), and a restart need not assign them
// again.
type Solver struct {
	Work, Conflicts int64

	clauses
	order order
	value []int8 // by literal: 1 if true, -1 if false, 0 if unassigned
	info  []assignment
	phase []Lit // by variable: the literal that was last true

	trail      []Lit   // the true literals, in the order of their assignment
	levels     []int32 // where each level above 0 begins in the trail
	propagated int     // how many literals of the trail have been propagated

	assumptions   []Lit
	core          []Lit
	empty         bool // the clauses alone are contradictory
	sinceConflict int  // decisions since the last conflict
	analysis
	nextRestart int64
}

// betweenRestarts is the number of conflicts from one restart to the next. Restarting by the glue of recent clauses instead is no
// faster on set covers, and slower on satisfiable problems.
const betweenRestarts = 1000

type assignment struct {
	level  int32
	reason reason
}

// NewVariable returns a new variable's positive literal. It is first tried as false.
func (s *Solver) NewVariable() Lit {
	l := Lit(len(s.value))
	s.value, s.watches = append(s.value, 0, 0), append(s.watches, nil, nil)
	s.info, s.phase, s.marks = append(s.info, assignment{}), append(s.phase, l.Not()), append(s.marks, unseen)
	s.order.add()
	return l
}

// Prefer makes the next decision on a literal's variable take that literal.
func (s *Solver) Prefer(l Lit) { s.phase[l.variable()] = l }

// Holds reports whether a literal is true, after Satisfied.
func (s *Solver) Holds(l Lit) bool { return s.value[l] > 0 }

// Core returns, after Refuted, assumptions that cannot all hold. It is empty if the clauses alone are contradictory.
func (s *Solver) Core() []Lit { return s.core }

// AddClause adds a clause, in which no variable may occur twice. It undoes all decisions, so read any solution first.
func (s *Solver) AddClause(lits ...Lit) {
	s.backtrack(0)
	s.learned = s.learned[:0]
	for _, l := range lits {
		if s.value[l] > 0 {
			return
		} else if s.value[l] == 0 {
			s.learned = append(s.learned, l)
		}
	}
	switch s.Work += 20 + int64(len(lits)); len(s.learned) {
	case 0:
		s.empty = true
	case 1:
		s.assign(s.learned[0], decided)
	default:
		s.attach(s.learned, 0)
	}
}

// Assume sets the literals that the following calls of Search must make true, in place of the earlier assumptions.
func (s *Solver) Assume(lits []Lit) {
	s.backtrack(0)
	s.assumptions, s.sinceConflict = append(s.assumptions[:0], lits...), 0
}

// Search continues the search for about the given work. If patience is positive, it returns NoConflicts after more than that many
// decisions in a row without a conflict.
func (s *Solver) Search(work int64, patience int) Status {
	for end := s.Work + work; !s.empty; {
		conflict := s.propagate()
		switch {
		case conflict != nil && s.level() == 0:
			s.empty = true
		case conflict != nil && s.level() == 1:
			s.traceCore(conflict)
			return Refuted
		case conflict != nil:
			s.Conflicts, s.sinceConflict = s.Conflicts+1, 0
			s.learn(conflict)
		case s.level() == 0:
			if !s.assume() {
				return Refuted
			}
		case s.Work > end:
			return Unknown
		case s.sinceConflict > patience && patience > 0:
			return NoConflicts
		case s.Conflicts >= s.nextRestart:
			s.nextRestart = s.Conflicts + betweenRestarts
			s.backtrack(1)
			s.reduceIfDue()
		case !s.decide():
			return Satisfied
		}
	}
	s.core = s.core[:0]
	return Refuted
}

func (s *Solver) level() int32 { return int32(len(s.levels)) }

// assume opens level 1 and assigns the assumptions. If one of them is already false, it stores a core and returns false.
func (s *Solver) assume() bool {
	s.levels = append(s.levels, int32(len(s.trail)))
	s.Work += 3 * int64(len(s.assumptions))
	for _, l := range s.assumptions {
		if s.value[l] == 0 {
			s.assign(l, decided)
		} else if s.value[l] < 0 {
			s.traceCore([]Lit{l})
			s.core = append(s.core, l)
			return false
		}
	}
	return true
}

// decide opens a level, and gives the most active unassigned variable its saved phase. It returns false if all are assigned.
func (s *Solver) decide() bool {
	for v := s.order.pop(); v >= 0; v = s.order.pop() {
		if s.Work += 30; s.value[2*v] == 0 {
			s.levels, s.sinceConflict = append(s.levels, int32(len(s.trail))), s.sinceConflict+1
			s.assign(s.phase[v], decided)
			return true
		}
	}
	return false
}

func (s *Solver) assign(l Lit, why reason) {
	s.value[l], s.value[l.Not()], s.info[l.variable()] = 1, -1, assignment{s.level(), why}
	s.trail = append(s.trail, l)
}

// backtrack undoes all assignments above the given level, and saves each as its variable's phase.
func (s *Solver) backtrack(level int32) {
	if s.level() <= level {
		return
	}
	start := s.levels[level]
	for _, l := range slices.Backward(s.trail[start:]) {
		s.value[l], s.value[l.Not()], s.phase[l.variable()] = 0, 0, l
		s.order.push(l.variable())
	}
	s.Work += 5 * int64(len(s.trail)-int(start))
	s.trail, s.levels, s.propagated = s.trail[:start], s.levels[:level], int(start)
}
