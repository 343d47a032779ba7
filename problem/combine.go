package problem

// This file says which questions can be asked: the range of each field, which fields go together, and what they need of
// the instance. The command line, the HTTP API and the engine all check a question here, directly or through
// Instance.Validate. A method or a file format that supports only some questions says so itself.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/internal/decimal"
)

// Check fails if a value is out of range, or if two fields contradict each other or allowUnassigned.
func (q Question) Check(allowUnassigned bool) error {
	return cmp.Or(q.checkRanges(), q.checkConflicts(allowUnassigned))
}

// CheckSolve is Check for a question that is to be solved. The least radius then needs a limit on the team.
func (q Question) CheckSolve(allowUnassigned bool) error {
	err := q.Check(allowUnassigned)
	if err == nil && q.LeastRadius && !q.hasLimit() {
		return errors.New("--radius min needs a limit on the team, as in --max-team 5; muster curve tries every size")
	}
	return err
}

// CheckCurve is Check for a question that is to be asked for each size of team, which gives a [Curve].
func (q Question) CheckCurve(allowUnassigned bool) error {
	if q.Budget != nil || q.Cover != nil || q.Alternatives > 0 || q.Keep != nil {
		return errors.New("a curve tries each size of team; leave out --budget, --cover, --alternatives and --keep")
	}
	return q.Check(allowUnassigned)
}

// checkRanges looks at each field alone.
func (q Question) checkRanges() error {
	switch {
	case q.MaxTeam != nil && *q.MaxTeam < 0:
		return fmt.Errorf("--max-team is %d; use 0 or more", *q.MaxTeam)
	case q.Budget != nil && !isAmount(*q.Budget):
		return fmt.Errorf("--budget is %v; use a number of 0 or more", *q.Budget)
	case q.Cover != nil && !(*q.Cover >= 0 && *q.Cover <= 1):
		return fmt.Errorf("--cover is %v; use a share from 0%% to 100%%, as in 95%% or 0.95", *q.Cover)
	case q.Alternatives < 0:
		return fmt.Errorf("--alternatives is %d; use 1 or more", q.Alternatives)
	case !slices.Contains([]Goal{"", Nearest, Preferred, Balanced, AnyWay}, q.Assign):
		return fmt.Errorf("--assign is %q; use nearest, preferred, balanced or any", q.Assign)
	}
	return nil
}

// checkConflicts lists the fields that exclude each other. Any other fields go together.
func (q Question) checkConflicts(allowUnassigned bool) error {
	switch {
	case q.LeastRadius && (q.Cover != nil || allowUnassigned):
		return errors.New("--radius min asks for all the work to be done; leave out --cover and --allow-unassigned")
	case q.Cover != nil && q.hasLimit():
		return errors.New("--cover fixes the work and asks for the cheapest team, and --max-team and --budget do the opposite; give one kind")
	case q.Cover != nil && allowUnassigned:
		return errors.New("--cover and --allow-unassigned each say how much work must be done; give one of them")
	case q.Alternatives > 0 && (q.hasLimit() || q.LeastRadius || q.Keep != nil):
		return errors.New("--alternatives lists the cheapest teams; leave out --max-team, --budget, --radius min and --keep")
	}
	return nil
}

// isAmount reports whether x is finite and 0 or more. NaN is not.
func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

// maxWeighed is the most units that one task may have, if the question lets work stay undone by weight.
const maxWeighed = 1_000_000_000

// validateQuestion checks the question, and that the instance has what it needs: distances, scores, and weights that add
// up exactly.
func (in *Instance) validateQuestion() error {
	switch err := in.Check(in.AllowUnassigned); {
	case err != nil:
		return err
	case in.AllPairs && !in.LeastRadius:
		return errors.New("AllPairs is only for the least radius; list the tasks of each performer")
	case len(in.Performers) == 0:
	case (in.LeastRadius || in.Assign == Nearest) && !in.HasDistances():
		return errors.New("--radius min and --assign nearest need distances, and the instance has none; use places or a table of distances, with --radius")
	case in.Assign == Preferred && !in.HasScores():
		return errors.New("--assign preferred needs scores, and the instance has none; list the values best first, as in --accept yes,maybe, or compare them, as in --accept '>0'")
	}
	if !in.Weighs() {
		return nil
	}
	if j := slices.IndexFunc(in.Tasks, func(t Task) bool { return t.Units() > maxWeighed }); j >= 0 {
		return fmt.Errorf("task %q has over %d units, which is the most where work may stay undone; count in larger units", in.Tasks[j].Name, maxWeighed)
	}
	if _, _, fits := in.scaledWeights(); !fits {
		return errors.New("the weight of all the work needs over 15 digits; round the weights or use a larger unit")
	}
	return nil
}

// scaledWeights returns each task's weight times 10^places, which is a whole number, and whether the scaled weight of all
// the work has at most 15 digits.
func (in *Instance) scaledWeights() (weights []int64, places int, fits bool) {
	return decimal.ScaleEach(len(in.Tasks), func(j int) (float64, int) { return in.Tasks[j].Worth(), in.Tasks[j].Units() })
}
