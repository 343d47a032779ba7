// Package problem describes the question that muster answers, and its answer.
//
// An [Instance] lists tasks, and performers who can each do some of them, up to a capacity.
// A [Result] names the cheapest team found. [Check] verifies one against the other.
package problem

import "fmt"

// Instance asks for the cheapest team of performers that can do all the tasks.
type Instance struct {
	Tasks      []Task
	Performers []Performer

	// AllowUnassigned asks instead for the cheapest team that does as many units as can be done.
	AllowUnassigned bool
}

// Task is a piece of work. At most one of Demand and Copies may be above 1.
type Task struct {
	Name   string
	Demand int // units of work, which may be split among performers; 0 means 1
	Copies int // different performers who each take one unit; 0 means 1
	Place  *Place
}

// Performer is anyone or anything that can do tasks.
type Performer struct {
	Name     string
	Tasks    []int    // indices into Instance.Tasks
	Capacity *int     // most units taken; nil means no limit
	Cost     *float64 // price of being in the team, read as its shortest decimal form; nil means 1
	Required bool     // always in the team, and paid for even if idle
	Excluded bool     // never in the team
	Place    *Place
}

// Place is where a task or a performer is. It is only for maps: who can do what is in Performer.Tasks.
type Place struct {
	X, Y       float64
	Geographic bool // X is then the longitude and Y the latitude, in degrees
}

// String returns "lat, lon" or "x, y".
func (p Place) String() string {
	if p.Geographic {
		return fmt.Sprint(p.Y, ", ", p.X)
	}
	return fmt.Sprint(p.X, ", ", p.Y)
}

// Units returns how many units of the task must be done.
func (t Task) Units() int { return max(t.Demand, 1) * max(t.Copies, 1) }

// Price returns the performer's cost, with the default applied.
func (p Performer) Price() float64 {
	if p.Cost == nil {
		return 1
	}
	return *p.Cost
}
