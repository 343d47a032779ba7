package protocol

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/tree"
)

// PlanCache keeps one job's plan in memory, and extends it as the job restarts. The zero value is empty.
type PresolvedCache struct {
	mu        sync.Mutex
	blob      Blob
	restarts  []Blob
	presolved atomic.Pointer[bnb.Presolved]
}

// Loaded returns the plan that was loaded last, or nil. It never waits.
func (c *PresolvedCache) Loaded() *bnb.Presolved { return c.presolved.Load() }

// Adopt spares the maker of a plan from loading it.
func (c *PresolvedCache) Adopt(blob Blob, presolved *bnb.Presolved) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.presolved.CompareAndSwap(nil, presolved) {
		c.blob = blob
	}
}

// Load returns the stored plan with at least the given restarts. It is a new one if the job has taken another course than
// the plan in memory, as it may after a backup is restored.
func (c *PresolvedCache) Load(store Store, blob Blob, restarts []Blob, settings bnb.Settings) (*bnb.Presolved, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	common := min(len(restarts), len(c.restarts))
	if !slices.Equal(blob, c.blob) || !slices.EqualFunc(restarts[:common], c.restarts[:common], slices.Equal) {
		r, err := Open(store, blob)
		if err != nil {
			return nil, err
		}
		presolved, err := bnb.DecodePresolved(r, settings)
		if err != nil {
			return nil, err
		}
		c.presolved.Store(presolved)
		c.blob, c.restarts, common = blob, nil, 0
	}
	for _, next := range restarts[common:] {
		restart, err := GetRestart(store, next)
		if err != nil {
			return nil, err
		}
		if err := c.Loaded().Extend(restart); err != nil {
			return nil, err
		}
		c.restarts = append(c.restarts, next)
	}
	return c.Loaded(), nil
}

// GetRestart returns a stored restart.
func GetRestart(store Store, blob Blob) (*bnb.Restart, error) {
	r, err := Open(store, blob)
	if err != nil {
		return nil, err
	}
	return bnb.DecodeRestart(r)
}

// CourseOf names a plan with its restarts. A team can be verified, but a bound holds only for the plan that it came from.
func FingerprintOf(presolved Blob, restarts []Blob) Hash {
	return HashOf(fmt.Append(nil, presolved, restarts))
}

// Outcome is how far a search has come, with its plan as it is stored.
type Outcome struct {
	Presolved Blob        `json:"plan"`
	Restarts  []Blob      `json:"restarts,omitempty"`
	Teams     []tree.Team `json:"teams,omitempty"`
	Cost      int64       `json:"cost"`
	Bound     int64       `json:"bound"`
}

// Load returns the outcome in the engine's terms.
func (o Outcome) Load(store Store, plans *PresolvedCache, settings bnb.Settings) (bnb.Outcome, error) {
	presolved, err := plans.Load(store, o.Presolved, o.Restarts, settings)
	return bnb.Outcome{Plan: presolved, Teams: o.Teams, Summary: tree.Summary{Cost: o.Cost, Bound: o.Bound}}, err
}
