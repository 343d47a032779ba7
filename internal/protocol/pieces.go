package protocol

import "time"

// ErrandPatience is how long the leader and a worker keep an errand that nobody has asked about.
const PieceTimeout = 30 * time.Second

// Errand asks a worker to prove a piece of a job's certificate. It is repeated for as long as a client waits for the
// answer, and never enters the ledger.
type PieceRequest struct {
	Ticket Hash   `json:"ticket"`
	Spec   Spec   `json:"spec"`
	Piece  []byte `json:"piece"`
}

// Delivery is a chunk of an errand's fragment or, after those, its end.
type Delivery struct {
	Ticket   Hash   `json:"ticket"`
	Chunk    []byte `json:"chunk,omitempty"`
	Fragment Blob   `json:"fragment,omitempty"`
	Failure  string `json:"failure,omitempty"`
	Declined bool   `json:"declined,omitempty"` // the failure is this worker's, and another may do better
}
