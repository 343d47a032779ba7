package problem

// Status says what is known about an instance.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // a team, and a proof that none is cheaper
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
	Objective  *float64       `json:"objective"`   // the team's cost; nil without a team
	LowerBound float64        `json:"lower_bound"` // no team costs less
	Team       []Member       `json:"team"`
	Unassigned map[string]int `json:"unassigned,omitempty"` // units left over, by task
	Shortage   *Shortage      `json:"shortage,omitempty"`   // set when the status is Infeasible
	Hint       string         `json:"hint,omitempty"`       // what to try, if the status is Unknown
	Stats      Stats          `json:"stats"`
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

// Shortage proves that there is no team: its tasks need more than all who can do them can give.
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
