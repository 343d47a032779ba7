package protocol

import "time"

// PieceTimeout is how long the leader and a worker keep a piece of a certificate that no client has asked about.
const PieceTimeout = 30 * time.Second

// PieceRequest asks a worker to prove one piece of a job's certificate. The proof of a piece is called its fragment. The leader
// repeats the request for as long as a client waits for the fragment, and never enters it in the ledger.
type PieceRequest struct {
	Ticket Hash   `json:"ticket"`
	Spec   Spec   `json:"spec"`
	Piece  []byte `json:"piece"`
}

// Delivery is a worker's answer to the PieceRequest of the same ticket. The fragment's chunks come first, one in each delivery.
// The last delivery has no chunk: it has either the list of the chunks, in Fragment, or a Failure.
type Delivery struct {
	Ticket   Hash   `json:"ticket"`
	Chunk    []byte `json:"chunk,omitempty"`
	Fragment Blob   `json:"fragment,omitempty"`
	Failure  string `json:"failure,omitempty"`
	Declined bool   `json:"declined,omitempty"` // the failure is this worker's, and another may do better
}
