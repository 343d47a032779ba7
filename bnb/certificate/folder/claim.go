package folder

import (
	"fmt"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Claim is what a certificate proves: that the optimum is from Lower to Upper. A bound that is nil is infinite, so a
// Lower of nil says that there is no team.
type Claim struct {
	Minimised    problem.Measure
	Lower, Upper *float64
}

// String returns the claim in words, as in "optimal, the least cost is 7".
func (c Claim) String() string {
	least := "the least cost"
	if c.Minimised == problem.Undone {
		least = "the least undone weight"
	}
	switch {
	case c.Lower == nil:
		return "infeasible, there is no team"
	case c.Upper == nil:
		return fmt.Sprintf("%s is at least %s", least, decimal.String(*c.Lower))
	case *c.Lower == *c.Upper:
		return fmt.Sprintf("optimal, %s is %s", least, decimal.String(*c.Lower))
	}
	return fmt.Sprintf("%s is between %s and %s", least, decimal.String(*c.Lower), decimal.String(*c.Upper))
}
