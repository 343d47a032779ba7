package cores

import "github.com/muster/muster/bnb/internal/sat"

// counter is a totaliser: atLeast[k] is implied once more than k of its inputs are true. It builds outputs only as they
// are needed (Martins and others 2014).
type counter struct {
	left, right *counter // nil for one input
	inputs      int
	atLeast     []sat.Lit
}

func newCounter(inputs []sat.Lit) *counter {
	if len(inputs) == 1 {
		return &counter{inputs: 1, atLeast: []sat.Lit{inputs[0]}}
	}
	return &counter{left: newCounter(inputs[:len(inputs)/2]), right: newCounter(inputs[len(inputs)/2:]), inputs: len(inputs)}
}

// extend builds the outputs for up to so many true inputs.
func (c *counter) extend(solver *sat.Solver, count int) {
	if count = min(count, c.inputs); count <= len(c.atLeast) {
		return
	}
	c.left.extend(solver, count)
	c.right.extend(solver, count)
	for sum := len(c.atLeast) + 1; sum <= count; sum++ {
		output := solver.NewVariable()
		for left := max(0, sum-c.right.inputs); left <= min(sum, c.left.inputs); left++ {
			clause := append(make([]sat.Lit, 0, 3), output)
			if left > 0 {
				clause = append(clause, c.left.atLeast[left-1].Not())
			}
			if left < sum {
				clause = append(clause, c.right.atLeast[sum-left-1].Not())
			}
			solver.AddClause(clause...)
		}
		c.atLeast = append(c.atLeast, output)
	}
}
