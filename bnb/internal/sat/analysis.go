package sat

// analysis is the scratch space for learning from a conflict.
type analysis struct {
	learned    []Lit
	marks      []mark  // by variable
	marked     []int32 // the variables whose mark is set
	levelStamp []int64 // by level: the number of the last conflict whose learned clause had a literal of that level
}

type mark uint8

const (
	unseen     mark = iota
	seen            // in the clause, or implied by it
	notImplied      // not implied by the clause
)

func (s *Solver) mark(v int32, m mark) { s.marks[v], s.marked = m, append(s.marked, v) }

func (s *Solver) unmark() {
	for _, v := range s.marked {
		s.marks[v] = unseen
	}
	s.Work += 10 * int64(len(s.marked))
	s.marked = s.marked[:0]
}

// learn derives a clause from a conflict (see resolve), and removes the literals that the others imply. It then backtracks to the
// lowest level at which the clause forces its first literal, adds the clause and assigns that literal.
func (s *Solver) learn(conflict []Lit) {
	s.resolve(conflict)
	glue := s.stampLevels()
	kept := 1
	for _, l := range s.learned[1:] {
		if !s.isImplied(l.variable(), 0) {
			s.learned[kept] = l
			kept++
		}
	}
	lits, level := s.learned[:kept], int32(0)
	for k := 1; k < kept; k++ {
		if own := s.info[lits[k].variable()].level; own > level {
			lits[1], lits[k], level = lits[k], lits[1], own
		}
	}
	s.unmark()
	s.order.decay()
	if s.backtrack(level); kept == 1 {
		s.assign(lits[0], decided)
	} else {
		s.assign(lits[0], s.attach(lits, glue))
	}
}

// resolve derives the learned clause from a conflict. It replaces literals of the last decision level by their reasons until only
// one of that level is left, and puts that literal, the first unique implication point, first in s.learned.
func (s *Solver) resolve(lits []Lit) {
	s.learned = append(s.learned[:0], 0)
	for open, at := 0, len(s.trail); ; {
		s.Work += 20 + 3*int64(len(lits))
		for _, l := range lits {
			v := l.variable()
			level := s.info[v].level
			if s.marks[v] != unseen || level == 0 {
				continue
			}
			s.mark(v, seen)
			if s.order.bump(v); level == s.level() {
				open++
			} else {
				s.learned = append(s.learned, l)
			}
		}
		for at--; s.marks[s.trail[at].variable()] == unseen; {
			at--
		}
		last := s.trail[at]
		if open--; open == 0 {
			s.learned[0] = last.Not()
			return
		}
		lits = s.clause(last, s.info[last.variable()].reason)[1:]
	}
}

// stampLevels marks the decision levels that occur in the learned clause, and returns how many there are: the clause's glue.
func (s *Solver) stampLevels() (glue int) {
	for len(s.levelStamp) <= len(s.levels) {
		s.levelStamp = append(s.levelStamp, 0)
	}
	for _, l := range s.learned {
		if level := s.info[l.variable()].level; s.levelStamp[level] != s.Conflicts {
			s.levelStamp[level] = s.Conflicts
			glue++
		}
	}
	return glue
}

// isImplied reports whether the learned clause's other literals force a variable's value.
func (s *Solver) isImplied(v int32, depth int) bool {
	const deepest = 100
	info := s.info[v]
	if info.level == 0 || depth > 0 && s.marks[v] != unseen {
		return s.marks[v] != notImplied
	}
	if info.reason == decided || s.levelStamp[info.level] != s.Conflicts || depth > deepest {
		return false
	}
	implied := true
	if s.Work += 10; info.reason < 0 {
		implied = s.isImplied(Lit(^info.reason).variable(), depth+1)
	} else {
		for _, l := range s.literals(info.reason)[1:] {
			if s.Work += 3; !s.isImplied(l.variable(), depth+1) {
				implied = false
				break
			}
		}
	}
	if depth > 0 && implied {
		s.mark(v, seen)
	} else if depth > 0 {
		s.mark(v, notImplied)
	}
	return implied
}

// traceCore follows the reasons of the given false literals back to assumptions, and stores those assumptions as the core.
func (s *Solver) traceCore(lits []Lit) {
	s.core = s.core[:0]
	reach := func(lits []Lit) {
		for _, l := range lits {
			if v := l.variable(); s.marks[v] == unseen && s.info[v].level > 0 {
				s.mark(v, seen)
			}
		}
	}
	reach(lits)
	for next := 0; next < len(s.marked); next++ { //nolint:intrange // the list grows
		l := Lit(2 * s.marked[next])
		if s.value[l] < 0 {
			l = l.Not()
		}
		if why := s.info[l.variable()].reason; why == decided {
			s.core = append(s.core, l)
		} else {
			reach(s.clause(l, why)[1:])
		}
	}
	s.unmark()
	s.backtrack(0)
}
