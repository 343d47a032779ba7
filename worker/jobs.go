package worker

import (
	"context"
	"slices"
	"sync"

	"github.com/muster/muster/internal/protocol"
)

// job is a job as the threads of a worker share it. It stays in memory while one of them is on it.
type job struct {
	id   string
	plan protocol.Blob // empty while it is being prepared

	ctx    context.Context // ends with the job or the worker
	cancel context.CancelFunc
	users  int
	appetite

	plans *protocol.PlanCache
}

// matches compares plans too: a subtree means something only in the plan that it was made for.
func (j *job) matches(grant protocol.Grant) bool {
	return j != nil && j.id == grant.Job && slices.Equal(j.plan, grant.Plan) && j.ctx.Err() == nil
}

// isLive reports whether there is a job whose search may go on.
func (j *job) isLive() bool { return j != nil && j.plan != nil && j.ctx.Err() == nil }

// jobs holds the jobs that are in use, by ID. Together they fit in the worker's memory.
type jobs struct {
	worker string
	memory int64 // bytes; 0 is no limit

	mu   sync.Mutex
	byID map[string]*job
}

func (s *jobs) find(id string) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byID[id]
}

// join adds a thread to a grant's job, or fails with a lackError.
func (s *jobs) join(ctx context.Context, grant protocol.Grant) (*job, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	j := s.byID[grant.Job]
	if !j.matches(grant) {
		j = &job{id: grant.Job, plan: grant.Plan, appetite: appetiteFor(grant), plans: grant.Spec.Plans(s.worker, grant.Job, grant.Plan)}
	}
	needed := j.of(j.users + 1)
	for id, other := range s.byID {
		if id != j.id {
			needed += other.of(other.users)
		}
	}
	if s.memory > 0 && needed > s.memory {
		return nil, lackError{j.of(1), needed, s.memory}
	}
	if j.users++; j.users == 1 {
		j.ctx, j.cancel = context.WithCancel(ctx)
		s.byID[j.id] = j
	}
	return j, nil
}

func (s *jobs) leave(j *job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if j.users--; j.users == 0 {
		j.cancel()
		if s.byID[j.id] == j {
			delete(s.byID, j.id)
		}
	}
}
