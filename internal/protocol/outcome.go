package protocol

import (
	"fmt"

	"github.com/muster/muster/internal/tree"
)

// Outcome is how far a search has come. It is the stored form of bnb.Outcome.
type Outcome struct {
	Presolved Blob        `json:"plan"`
	Restarts  []Blob      `json:"restarts,omitempty"`
	Teams     []tree.Team `json:"teams,omitempty"` // the best of each part
	Cost      int64       `json:"cost"`
	Bound     int64       `json:"bound"`
}

// GreedyTeam is a quick team for a whole job, found before presolve. It is the job's answer until the search has a better one.
type GreedyTeam struct {
	Presolved Blob  `json:"plan"` // a presolved job without parts, whose chosen performers are the team
	Cost      int64 `json:"cost"`
	Bound     int64 `json:"bound"`
}

// FingerprintOf identifies a presolved job with its restarts. A team can be verified whatever its origin, but a bound cannot,
// so a bound that comes without a lease counts only if it has the fingerprint of what the job is searching now.
func FingerprintOf(presolved Blob, restarts []Blob) Hash {
	return HashOf(fmt.Append(nil, presolved, restarts))
}
