package sat

import (
	"cmp"
	"slices"
)

// clauses stores the clauses of three literals or more in one array, the arena, each after its header. A clause's first two
// literals are watched, and a clause that implies a literal has that literal first. A clause of two literals is stored only as
// its two watches.
type clauses struct {
	arena   []Lit
	watches [][]watch // by literal: the clauses to visit when it becomes false
	pair    [2]Lit    // scratch space in which Solver.clause returns a clause of two literals

	nextReduction, reductions int64
}

// The offsets of the fields in a clause's header. The last constant, header, is the header's length.
const (
	sizeField = iota
	glueField // how many decision levels a learned clause spans; 0 for a clause from AddClause, -1 for one to delete
	usedField // the number of the last conflict that used the clause, modulo 2^31
	header
)

type watch struct {
	blocker Lit // another of the clause's literals; if it is true, the clause need not be read
	clause  reason
}

// reason names the clause that implied a literal, by its index in the arena. For a clause of two literals it is negative: the
// bitwise complement of the clause's other, false literal.
type reason int32

// decided is the reason of a literal that no stored clause implied: a decision, an assumption or a clause of one literal.
const decided reason = 1<<31 - 1

func (c *clauses) literals(at reason) []Lit {
	return c.arena[at+header:][:c.arena[at+sizeField]]
}

// attach adds a clause of two literals or more, and returns it as the reason for its first literal.
func (s *Solver) attach(lits []Lit, glue int) reason {
	first, second := ^reason(lits[0]), ^reason(lits[1])
	if len(lits) > 2 {
		first, second = reason(len(s.arena)), reason(len(s.arena))
		s.arena = append(append(s.arena, Lit(len(lits)), Lit(glue), s.now()), lits...)
	}
	s.watches[lits[0]] = append(s.watches[lits[0]], watch{lits[1], first})
	s.watches[lits[1]] = append(s.watches[lits[1]], watch{lits[0], second})
	return second
}

// now returns the number of conflicts modulo 2^31, as a header's usedField stores it.
func (s *Solver) now() Lit { return Lit(s.Conflicts & (1<<31 - 1)) }

// propagate assigns every literal that the trail forces (unit propagation). It returns a clause whose literals are all false, or
// nil if there is none.
func (s *Solver) propagate() (conflict []Lit) {
	for ; s.propagated < len(s.trail) && conflict == nil; s.propagated++ {
		conflict = s.visit(s.trail[s.propagated].Not())
	}
	return conflict
}

// visit updates the clauses that watch a literal which has become false. A clause that is not satisfied watches another literal
// if it has one that is not false. Otherwise it forces its other watched literal or, if that is false too, is the conflict.
func (s *Solver) visit(falsified Lit) (conflict []Lit) {
	watches, value, kept, work := s.watches[falsified], s.value, 0, 10
next:
	for k, w := range watches {
		if watches[kept] = w; value[w.blocker] > 0 {
			kept++
			continue
		}
		other := w.blocker
		if w.clause >= 0 {
			lits := s.literals(w.clause)
			other = lits[0] ^ lits[1] ^ falsified
			if work += 10; value[other] <= 0 {
				for x := 2; x < len(lits); x++ {
					if l := lits[x]; value[l] >= 0 {
						lits[0], lits[1], lits[x] = other, l, falsified
						s.watches[l] = append(s.watches[l], watch{other, w.clause})
						work += x
						continue next
					}
				}
				lits[0], lits[1], work = other, falsified, work+len(lits)
			}
			watches[kept].blocker = other
		}
		if kept++; value[other] == 0 {
			s.assign(other, w.clause)
		} else if value[other] < 0 {
			kept += copy(watches[kept:], watches[k+1:])
			conflict = s.clause(other, w.clause)
			break
		}
	}
	s.watches[falsified], s.Work = watches[:kept], s.Work+int64(work+2*len(watches))
	return conflict
}

// clause returns the literals of the clause why, which implied the literal first. It records that the clause was used, which
// makes reduceIfDue less likely to delete it.
func (s *Solver) clause(first Lit, why reason) []Lit {
	if why < 0 {
		s.pair = [2]Lit{first, Lit(^why)}
		return s.pair[:]
	}
	s.arena[why+usedField] = s.now()
	return s.literals(why)
}

// reduceIfDue deletes the less useful half of the learned clauses, if enough conflicts have passed since it last did. The
// interval grows only up to a limit, so memory stays bounded.
func (s *Solver) reduceIfDue() {
	const first, growth, longest = 3000, 100, 30_000
	if s.Conflicts < s.nextReduction {
		return
	}
	interval := min(first+growth*s.reductions, longest)
	s.nextReduction, s.reductions = s.Conflicts+interval, s.reductions+1
	s.backtrack(0)
	var learned []reason
	for at := reason(0); int(at) < len(s.arena); at += header + reason(s.arena[at+sizeField]) {
		if s.arena[at+glueField] > 0 {
			learned = append(learned, at)
		}
	}
	// A clause is worth less the longer it has lain unused, and the more levels it spans.
	staleness := func(at reason) int64 {
		glue := int64(s.arena[at+glueField])
		return (int64((s.now()-s.arena[at+usedField])&(1<<31-1)) + interval/4) * glue * min(glue, 3)
	}
	slices.SortFunc(learned, func(a, b reason) int { return cmp.Compare(staleness(a), staleness(b)) })
	for _, at := range learned[len(learned)/2:] {
		s.arena[at+glueField] = -1
	}
	s.compact()
}

// compact removes from the arena the clauses that reduceIfDue has marked and those that level 0 satisfies, and rebuilds the
// watches of the others.
func (s *Solver) compact() {
	for l, watches := range s.watches {
		s.watches[l] = slices.DeleteFunc(watches, func(w watch) bool { return w.clause >= 0 })
	}
	old := s.arena
	s.arena = s.arena[:0]
	for rest := old; len(rest) > 0; {
		glue, used, lits := rest[glueField], rest[usedField], rest[header:][:rest[sizeField]]
		rest = rest[header+len(lits):]
		if glue >= 0 && !slices.ContainsFunc(lits, s.Holds) {
			s.learned = append(s.learned[:0], lits...)
			s.arena[s.attach(s.learned, int(glue))+usedField] = used
		}
	}
	s.Work += 5*int64(len(old)) + 10*int64(len(s.watches))
}
