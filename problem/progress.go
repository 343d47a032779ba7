package problem

import "time"

// Progress is the state of a search that has a team.
type Progress struct {
	Objective  float64 // of the best team so far
	LowerBound float64
	Explored   float64 // the share of the search tree that is finished, from 0 to 1
	Nodes      int64
	Elapsed    time.Duration

	// Activity says what the search is doing once a proof is out of reach, such as "improving the team". Until then it is empty.
	Activity string
	// GapPerMinute is set with Activity. It is how fast the gap has fallen over the later half of the search: 0.002 means from
	// 5.0% to 4.8% in a minute.
	GapPerMinute float64
}
