package cores

import "github.com/muster/muster/bnb/internal/sat"

// totaliser counts true literals in clauses: atLeast[k] is implied once more than k of its inputs are true. It builds outputs
// only as they are needed (Martins and others 2014).
type totaliser struct {
	left, right *totaliser // nil for one input
	inputs      int
	atLeast     []sat.Lit
}

func newTotaliser(inputs []sat.Lit) *totaliser {
	if len(inputs) == 1 {
		return &totaliser{inputs: 1, atLeast: []sat.Lit{inputs[0]}}
	}
	return &totaliser{left: newTotaliser(inputs[:len(inputs)/2]), right: newTotaliser(inputs[len(inputs)/2:]), inputs: len(inputs)}
}

// extend builds the outputs atLeast[:count], or all outputs if there are fewer inputs than count.
func (t *totaliser) extend(solver *sat.Solver, count int) {
	if count = min(count, t.inputs); count <= len(t.atLeast) {
		return
	}
	t.left.extend(solver, count)
	t.right.extend(solver, count)
	for sum := len(t.atLeast) + 1; sum <= count; sum++ {
		output := solver.NewVariable()
		for left := max(0, sum-t.right.inputs); left <= min(sum, t.left.inputs); left++ {
			clause := append(make([]sat.Lit, 0, 3), output)
			if left > 0 {
				clause = append(clause, t.left.atLeast[left-1].Not())
			}
			if left < sum {
				clause = append(clause, t.right.atLeast[sum-left-1].Not())
			}
			solver.AddClause(clause...)
		}
		t.atLeast = append(t.atLeast, output)
	}
}
