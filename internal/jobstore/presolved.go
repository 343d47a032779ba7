package jobstore

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// PresolvedCache keeps one presolved job in memory, and extends it as the job restarts. The zero value is empty.
type PresolvedCache struct {
	mu        sync.Mutex
	blob      protocol.Blob
	restarts  []protocol.Blob // those that presolved has been extended by
	presolved atomic.Pointer[bnb.Presolved]
}

// Loaded returns the presolved job that was loaded last, or nil. It never waits for a Load that is under way.
func (c *PresolvedCache) Loaded() *bnb.Presolved { return c.presolved.Load() }

// Adopt fills an empty cache with a presolved job that the caller has just made and stored, so that it need not be loaded.
func (c *PresolvedCache) Adopt(blob protocol.Blob, presolved *bnb.Presolved) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.presolved.CompareAndSwap(nil, presolved) {
		c.blob = blob
	}
}

// Load returns the presolved job in a blob, extended by at least the given restarts. It reads only what the cache lacks.
// It starts afresh if the cache holds another blob or other restarts, as may happen after a backup is restored.
func (c *PresolvedCache) Load(store protocol.Store, blob protocol.Blob, restarts []protocol.Blob, settings bnb.Settings) (*bnb.Presolved, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	common := min(len(restarts), len(c.restarts))
	if !slices.Equal(blob, c.blob) || !slices.EqualFunc(restarts[:common], c.restarts[:common], slices.Equal) {
		r, err := protocol.Open(store, blob)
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
		restart, err := LoadRestart(store, next)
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

// LoadOutcome returns a stored outcome in the engine's form. It loads the outcome's presolved job into the cache.
func (c *PresolvedCache) LoadOutcome(store protocol.Store, o protocol.Outcome, settings bnb.Settings) (bnb.Outcome, error) {
	presolved, err := c.Load(store, o.Presolved, o.Restarts, settings)
	return bnb.Outcome{Plan: presolved, Teams: o.Teams, Summary: tree.Summary{Cost: o.Cost, Bound: o.Bound}}, err
}

// LoadRestart returns a stored restart.
func LoadRestart(store protocol.Store, blob protocol.Blob) (*bnb.Restart, error) {
	r, err := protocol.Open(store, blob)
	if err != nil {
		return nil, err
	}
	return bnb.DecodeRestart(r)
}

// PutGreedyTeam finds and stores a job's greedy team. It returns nil if the job gets none: see bnb.Job.GreedyTeam.
func PutGreedyTeam(ctx context.Context, store protocol.Store, job *bnb.Job, settings bnb.Settings) (*protocol.GreedyTeam, error) {
	greedy, found := job.GreedyTeam(ctx, settings)
	if !found {
		return nil, nil
	}
	blob, err := protocol.Put(store, greedy.Plan.Encode)
	if err != nil {
		return nil, err
	}
	return &protocol.GreedyTeam{Presolved: blob, Cost: greedy.Cost, Bound: greedy.Bound}, nil
}
