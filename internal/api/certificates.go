package api

import "github.com/muster/muster/problem"

// MostPieces is how many pieces of one certificate a client posts at once. Each takes some megabytes there and at the leader.
const MostPieces = 256

// Asked is what a job asks of its instance.
type Asked struct {
	AllowUnassigned bool `json:"allow_unassigned"`
	problem.Question
}

// Fragment answers a piece of a certificate. Until it has the fragment, the caller asks again.
type Fragment struct {
	Threads int    `json:"threads"` // of all workers, and so how many pieces they can have in hand
	Gzipped []byte `json:"fragment,omitempty"`
}
