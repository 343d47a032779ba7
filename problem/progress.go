package problem

import "time"

// Progress is the state of a search that has a team.
type Progress struct {
	Objective  float64 // of the best team so far
	LowerBound float64
	Explored   float64 // the share of the search tree that is finished, from 0 to 1
	Nodes      int64
	Elapsed    time.Duration
}
