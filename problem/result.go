package problem

// Status says what is known about an instance.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // a team, and a proof that none is better
	Feasible   Status = "feasible"   // a team, without such a proof
	Infeasible Status = "infeasible" // a proof that there is no team
	Unknown    Status = "unknown"    // neither a team nor a proof
)

// StopReason says why a search ended.
type StopReason string

// The reasons to stop.
const (
	StopProved      StopReason = "proved"
	StopTimeLimit   StopReason = "time_limit"
	StopGap         StopReason = "gap"
	StopInterrupted StopReason = "interrupted"
	StopHeuristic   StopReason = "heuristic" // the method ended without attempting a proof
	StopRunning     StopReason = "running"   // the search goes on; this is the best so far
)

// Result is the answer to an instance.
type Result struct {
	Status     Status         `json:"status"`
	StopReason StopReason     `json:"stop_reason"`
	Minimised  Measure        `json:"minimised,omitempty"` // what the objective and the bound measure
	Objective  *float64       `json:"objective"`           // nil without a team
	LowerBound float64        `json:"lower_bound"`         // no team's objective is lower
	Cost       *float64       `json:"cost,omitempty"`      // the team's cost, whatever was minimised
	Team       []Member       `json:"team"`
	Unassigned map[string]int `json:"unassigned,omitempty"` // units left over, by task
	Shortage   *Shortage      `json:"shortage,omitempty"`   // set if a shortage is why the status is Infeasible
	Hint       string         `json:"hint,omitempty"`       // why there is no team, or what to try

	Assumptions []Assumption `json:"assumptions,omitempty"` // those of the instance

	Assignment   *Assignment   `json:"assignment,omitempty"`
	Changes      *Changes      `json:"changes,omitempty"`      // from the plan that was to be kept
	Alternatives []Alternative `json:"alternatives,omitempty"` // cheapest first, with this team among them
	Essential    []string      `json:"essential,omitzero"`     // with alternatives: who is proved to be in every cheapest team
	// Unfinished says that the run stopped before the alternatives, or the essential performers, were all proved.
	Unfinished bool `json:"unfinished,omitempty"`

	Stats Stats `json:"stats"`
	// Counts, if asked for, say what each technique cost and did, as in "regions.work". The keys may change between releases.
	Counts map[string]int64 `json:"counts,omitempty"`
}

// Performers returns the names of the team's members.
func (r *Result) Performers() (names []string) {
	for _, m := range r.Team {
		names = append(names, m.Performer)
	}
	return names
}

// Member is a performer in the team, with its work.
type Member struct {
	Performer string         `json:"performer"`
	Tasks     []string       `json:"tasks"`
	Units     map[string]int `json:"units,omitempty"` // only for tasks with a demand above 1
}

// Load returns the units of work that the member takes.
func (m Member) Load() int {
	load := len(m.Tasks)
	for _, units := range m.Units {
		load += units - 1
	}
	return load
}

// Assignment says how well the team's sharing of the work meets the [Goal].
type Assignment struct {
	Goal    Goal    `json:"goal"`
	Value   float64 `json:"value"`   // the total distance, the total score, or the sum of squared loads; 0 for AnyWay
	Optimal bool    `json:"optimal"` // this team cannot share the work better; false if time ran out
}

// Changes is how a plan differs from an earlier one.
type Changes struct {
	Joined []string `json:"joined"`
	Left   []string `json:"left"`
	Moved  int      `json:"moved"`  // units that are still needed, and no longer with the performer who had them
	Fewest bool     `json:"fewest"` // it is proved that no best team has fewer newcomers
}

// Alternative is one of the cheapest teams.
type Alternative struct {
	Cost       float64  `json:"cost"`
	Performers []string `json:"performers"`
}

// Curve is the best that a team of each size can do.
type Curve struct {
	Minimised  Measure    `json:"minimised"`
	StopReason StopReason `json:"stop_reason"`
	Points     []Point    `json:"points"`

	Assumptions []Assumption `json:"assumptions,omitempty"` // those of the instance
}

// Point is the result for teams of at most a size.
type Point struct {
	Size       int      `json:"size"`
	Status     Status   `json:"status"`
	Objective  *float64 `json:"objective"`
	LowerBound float64  `json:"lower_bound"`
	Performers []string `json:"performers"`
}

// Shortage proves that there is no team. Its Tasks need Need units of work in all. Only its Performers can do any of
// them, and together they can take only Capacity units, which is less.
type Shortage struct {
	Tasks      []string `json:"tasks"`
	Performers []string `json:"performers"`
	Need       int      `json:"need"`
	Capacity   int      `json:"capacity"`

	// Parts, smallest first, is set when the shortage consists of several independent ones.
	Parts []Shortage `json:"parts,omitempty"`
}

// Stats measures a search.
type Stats struct {
	Seconds float64 `json:"seconds"`
	Nodes   int64   `json:"nodes"`
}
