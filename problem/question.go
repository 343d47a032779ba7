package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/internal/decimal"
)

// Question says what is asked of an instance. The zero value asks for the cheapest team that does all the work.
// Each field is the command-line flag of the same name, as errors call it.
type Question struct {
	// With either limit, the team within them that leaves the least weight undone. Required performers count.
	MaxTeam *int     `json:"max_team,omitempty"`
	Budget  *float64 `json:"budget,omitempty"`
	// Cover, from 0 to 1, asks for the cheapest team that does that share of the weight.
	Cover *float64 `json:"cover,omitempty"`
	// LeastRadius asks for the least distance within which a team within the limits does all the work.
	LeastRadius bool `json:"least_radius,omitempty"`
	// Alternatives asks for so many of the cheapest teams, none with a member that it could spare.
	Alternatives int `json:"alternatives,omitempty"`

	// Keep, unless it is nil, is an earlier plan. Of the best teams, one with the fewest newcomers is chosen, and it moves as
	// little work as it can. The plan may name tasks and performers that are gone.
	Keep []Member `json:"keep,omitzero"`
	// Assign says how the team shares the work. See [Instance.Goal] for the default.
	Assign Goal `json:"assign,omitempty"`
}

// IsSeries reports whether the question takes many searches.
func (q Question) IsSeries() bool { return q.LeastRadius || q.Alternatives > 0 }

// HasQuestion reports whether the question is other than the zero value.
func (in *Instance) HasQuestion() bool {
	return in.Weighs() || in.IsSeries() || in.Keep != nil || in.Assign != ""
}

// Goal is a way to share the work among a team.
type Goal string

// The goals.
const (
	Nearest   Goal = "nearest"   // the least total distance, over units
	Preferred Goal = "preferred" // the greatest total score
	Balanced  Goal = "balanced"  // the least sum of squared loads
	AnyWay    Goal = "any"
)

// Measure is what a search minimises.
type Measure string

// The measures.
const (
	TeamCost Measure = "cost"
	Undone   Measure = "undone" // the weight of the units that are not assigned
	Radius   Measure = "radius" // the greatest distance in the plan
)

// Minimised returns what the question minimises.
func (q Question) Minimised() Measure {
	switch {
	case q.LeastRadius:
		return Radius
	case q.MaxTeam != nil || q.Budget != nil:
		return Undone
	}
	return TeamCost
}

// Weighs reports whether the question trades some work against other work, by weight.
func (q Question) Weighs() bool { return q.Cover != nil || q.Minimised() == Undone }

// Goal returns the goal that was asked for, or else Nearest if there are distances, or else Preferred if there are scores.
func (in *Instance) Goal() Goal {
	switch {
	case in.Assign != "":
		return in.Assign
	case in.HasDistances():
		return Nearest
	case in.HasScores():
		return Preferred
	}
	return AnyWay
}

// HasDistances reports whether the pairs have distances.
func (in *Instance) HasDistances() bool {
	return in.AllPairs || slices.ContainsFunc(in.Performers, func(p Performer) bool { return p.Distances != nil })
}

// HasScores reports whether the pairs have scores.
func (in *Instance) HasScores() bool {
	return slices.ContainsFunc(in.Performers, func(p Performer) bool { return p.Scores != nil })
}

// Check fails if a value is out of range, or if two fields contradict each other or allowUnassigned.
func (q Question) Check(allowUnassigned bool) error {
	limited := q.MaxTeam != nil || q.Budget != nil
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
	case q.LeastRadius && (q.Cover != nil || allowUnassigned):
		return errors.New("--radius min asks for all the work to be done; leave out --cover and --allow-unassigned")
	case q.Cover != nil && limited:
		return errors.New("--cover fixes the work and asks for the cheapest team, and --max-team and --budget do the opposite; give one kind")
	case q.Cover != nil && allowUnassigned:
		return errors.New("--cover and --allow-unassigned each say how much work must be done; give one of them")
	case q.Alternatives > 0 && (limited || q.LeastRadius || q.Keep != nil):
		return errors.New("--alternatives lists the cheapest teams; leave out --max-team, --budget, --radius min and --keep")
	}
	return nil
}

// CheckSolve is Check for a question that is to be solved. The least radius then needs a limit on the team.
func (q Question) CheckSolve(allowUnassigned bool) error {
	err := q.Check(allowUnassigned)
	if err == nil && q.LeastRadius && q.MaxTeam == nil && q.Budget == nil {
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

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

// maxWeighed bounds the units of one task, where weight is traded.
const maxWeighed = 1_000_000_000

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

// scaledWeights returns each task's weight times 10^places, and whether that of all the work has at most 15 digits.
func (in *Instance) scaledWeights() (weights []int64, places int, fits bool) {
	return decimal.ScaleEach(len(in.Tasks), func(j int) (float64, int) { return in.Tasks[j].Worth(), in.Tasks[j].Units() })
}
