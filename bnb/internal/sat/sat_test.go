package sat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func satisfiable(variables int, clauses [][]Lit, assumptions []Lit) bool {
	for values := range 1 << variables {
		holds := func(l Lit) bool { return values>>l.variable()&1 != int(l&1) }
		broken := func(clause []Lit) bool { return !slices.ContainsFunc(clause, holds) }
		if !slices.ContainsFunc(assumptions, func(l Lit) bool { return !holds(l) }) && !slices.ContainsFunc(clauses, broken) {
			return true
		}
	}
	return false
}

func randomLits(rng *rand.Rand, variables, count int) (lits []Lit) {
	for _, v := range rng.Perm(variables)[:count] {
		lits = append(lits, Lit(2*v+rng.IntN(2)))
	}
	return lits
}

func finish(s *Solver) (status Status) {
	for status == Unknown {
		status = s.Search(100, 0)
	}
	return status
}

func TestModelsAndCoresAgreeWithBruteForce(t *testing.T) {
	const variables = 11
	oracle.Check(t, 300, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var s Solver
		var clauses [][]Lit
		for range variables {
			s.NewVariable()
		}
		for range 15 {
			for range 5 {
				clauses = append(clauses, randomLits(rng, variables, []int{1, 2, 2, 2, 3, 4, 5}[min(rng.IntN(40), 4+rng.IntN(3))]))
				s.AddClause(clauses[len(clauses)-1]...)
			}
			assumptions := randomLits(rng, variables, rng.IntN(5))
			s.nextRestart, s.nextReduction = 0, 0
			if s.Assume(assumptions); finish(&s) == Refuted {
				if satisfiable(variables, clauses, s.Core()) || slices.ContainsFunc(s.Core(), func(l Lit) bool { return !slices.Contains(assumptions, l) }) {
					t.Fatalf("%v is no core of %v", s.Core(), assumptions)
				}
				continue
			}
			for _, clause := range slices.Concat(clauses, slices.Collect(slices.Chunk(assumptions, 1))) {
				if !slices.ContainsFunc(clause, s.Holds) {
					t.Fatalf("the model breaks %v", clause)
				}
			}
		}
	})
}

// The pigeonhole formula takes enough conflicts for many restarts and reductions. Without any one pigeon the others fit, so the
// core must name them all.
func TestEveryPigeonIsInTheCore(t *testing.T) {
	const holes = 8
	var s Solver
	var housed []Lit
	var sits [holes][]Lit
	for range holes + 1 {
		housed = append(housed, s.NewVariable())
		clause := []Lit{housed[len(housed)-1].Not()}
		for hole := range holes {
			l := s.NewVariable()
			for _, other := range sits[hole] {
				s.AddClause(l.Not(), other.Not())
			}
			sits[hole], clause = append(sits[hole], l), append(clause, l)
		}
		s.AddClause(clause...)
	}
	if s.Assume(housed); finish(&s) != Refuted || len(s.Core()) != len(housed) || s.reductions < 2 {
		t.Fatalf("core %v, after %d reductions", s.Core(), s.reductions)
	}
	if s.Assume(housed[1:]); finish(&s) != Satisfied {
		t.Error("as many pigeons as holes do not fit")
	}
}
