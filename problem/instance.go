// Package problem describes the question that muster answers, and its answer.
//
// An [Instance] lists tasks, and performers who can each do some of them, up to a capacity.
// Its [Question] says what makes a team the best. A [Result] names the best team found, and who does what.
// [Check] verifies a result against its instance.
package problem

import (
	"fmt"
	"math"
)

// Instance is a set of tasks and performers. It asks for the cheapest team of performers that can do all the tasks,
// unless its Question asks for something else.
type Instance struct {
	Tasks      []Task
	Performers []Performer

	// AllowUnassigned asks instead for the cheapest team that does as many units as can be done.
	AllowUnassigned bool
	Question

	// Unit is the unit of the distances, such as "m" or "min", if it is known.
	Unit string
	// AllPairs says that every performer can do every task, at the distance between their places. Performers then list
	// no tasks. It is only for LeastRadius, where the pairs may be too many to hold.
	AllPairs bool

	// Assumptions are the choices that were made in reading the instance. The search does not use them.
	Assumptions []Assumption
	// ExtraColumns are the unused columns of the instance's tables. Only a workbook of the result shows them.
	ExtraColumns []ExtraColumn
}

// ExtraColumn is a column that describes the performers or the tasks, and has no bearing on the answer, such as "Email".
type ExtraColumn struct {
	Header  string            `json:"header"`
	OfTasks bool              `json:"of_tasks,omitempty"`
	Cells   map[string]string `json:"cells"` // by the performer's or the task's name
}

// Task is a piece of work. At most one of Demand and Copies may be above 1.
type Task struct {
	Name   string
	Demand int // units of work, which may be split among performers; 0 means 1
	Copies int // different performers who each take one unit; 0 means 1
	Place  *Place
	Weight *float64 // what one unit is worth, where work may stay undone; nil means 1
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

	// Distances and Scores are each nil, or have a value for each of Tasks. Lower distances and higher scores are better.
	Distances, Scores []float64
}

// Place is where a task or a performer is. Places are used to draw maps. They decide who can do what only with
// Instance.AllPairs, and otherwise Performer.Tasks does.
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

// Distance returns the distance to another place of the same kind. It is Euclidean, or for geographic places the
// great-circle distance in metres, by the haversine formula.
func (p Place) Distance(q Place) float64 {
	if !p.Geographic {
		return math.Sqrt((p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y))
	}
	const earthRadius, radians = 6_371_008.8, math.Pi / 180
	north, east := math.Sin((q.Y-p.Y)*radians/2), math.Sin((q.X-p.X)*radians/2)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(1, north*north+math.Cos(p.Y*radians)*math.Cos(q.Y*radians)*east*east)))
}

// Reach returns the tasks that performer i can do, and their distances if those are known.
func (in *Instance) Reach(i int) (tasks []int, distances []float64) {
	p := &in.Performers[i]
	if !in.AllPairs {
		return p.Tasks, p.Distances
	}
	tasks, distances = make([]int, len(in.Tasks)), make([]float64, len(in.Tasks))
	for j := range in.Tasks {
		tasks[j], distances[j] = j, p.Place.Distance(*in.Tasks[j].Place)
	}
	return tasks, distances
}

// Worth returns the task's weight, with the default applied.
func (t Task) Worth() float64 {
	if t.Weight == nil {
		return 1
	}
	return *t.Weight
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
