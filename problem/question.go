package problem

import "slices"

// Question says what is asked of an instance. The zero value asks for the cheapest team that does all the work.
// Each field has a command-line flag, such as --max-team for MaxTeam, and errors name the flag.
// [Question.Check] says which fields go together.
type Question struct {
	// MaxTeam limits the team's size, and Budget its cost. With either, the best team is the one within the limits that
	// leaves the least weight undone. Required performers count towards both limits.
	MaxTeam *int     `json:"max_team,omitempty"`
	Budget  *float64 `json:"budget,omitempty"`
	// Cover, from 0 to 1, asks for the cheapest team that does that share of the weight.
	Cover *float64 `json:"cover,omitempty"`
	// LeastRadius asks for the least distance within which a team within the limits does all the work.
	LeastRadius bool `json:"least_radius,omitempty"`
	// Alternatives asks for this many of the cheapest teams. A team is not listed if it could do the same work without one
	// of its members.
	Alternatives int `json:"alternatives,omitempty"`

	// Keep, unless it is nil, is an earlier plan: a team, and who did what. Of the best teams, one with the fewest newcomers
	// is chosen, and as little work as possible changes hands. The plan may name tasks and performers that are gone.
	Keep []Member `json:"keep,omitzero"`
	// Assign says how the team shares the work. See [Instance.Goal] for the default.
	Assign Goal `json:"assign,omitempty"`
}

// hasLimit reports whether the team's size or cost is limited.
func (q Question) hasLimit() bool { return q.MaxTeam != nil || q.Budget != nil }

// IsSeries reports whether the question is answered by a series of searches, and not by one.
func (q Question) IsSeries() bool { return q.LeastRadius || q.Alternatives > 0 }

// HasQuestion reports whether the question is other than the zero value.
func (in *Instance) HasQuestion() bool {
	return in.Weighs() || in.IsSeries() || in.Keep != nil || in.Assign != ""
}

// Goal is a way to share the work among a team.
type Goal string

// The goals.
const (
	Nearest   Goal = "nearest"   // the least total distance, counted once for each unit of work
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
	Radius   Measure = "radius" // the greatest distance from a member to a task that it does
)

// Minimised returns what the question minimises.
func (q Question) Minimised() Measure {
	switch {
	case q.LeastRadius:
		return Radius
	case q.hasLimit():
		return Undone
	}
	return TeamCost
}

// Weighs reports whether the tasks' weights matter, because the question lets some work stay undone and chooses which by weight.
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

// HasDistances reports whether the instance gives the distances from performers to their tasks.
func (in *Instance) HasDistances() bool {
	return in.AllPairs || slices.ContainsFunc(in.Performers, func(p Performer) bool { return p.Distances != nil })
}

// HasScores reports whether the instance gives the performers' scores for their tasks.
func (in *Instance) HasScores() bool {
	return slices.ContainsFunc(in.Performers, func(p Performer) bool { return p.Scores != nil })
}
