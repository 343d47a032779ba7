package api

import "github.com/muster/muster/problem"

// MostPieces is how many pieces of one certificate a client posts at once. Each takes some megabytes of memory,
// in the client and in the leader.
const MostPieces = 256

// Asked is what a job asks of its instance.
type Asked struct {
	AllowUnassigned bool `json:"allow_unassigned"`
	problem.Question
}

// Fragment is the answer to a posted piece of a certificate. If Gzipped is empty, no worker has proved the piece yet, and
// the caller posts it again.
type Fragment struct {
	Threads int    `json:"threads"` // of all workers together, and so how many pieces they can work on at once
	Gzipped []byte `json:"fragment,omitempty"`
}
