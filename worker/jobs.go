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

	plans protocol.PlanCache
}

// matches compares plans too: a subtree means something only in the plan that it was made for.
func (j *job) matches(grant protocol.Grant) bool {
	return j != nil && j.id == grant.Job && slices.Equal(j.plan, grant.Plan) && j.ctx.Err() == nil
}

// isLive reports whether there is a job whose search may go on.
func (j *job) isLive() bool { return j != nil && j.plan != nil && j.ctx.Err() == nil }

// jobs holds the jobs that are in use, by ID.
type jobs struct {
	mu   sync.Mutex
	byID map[string]*job
}

func (s *jobs) find(id string) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byID[id]
}

func (s *jobs) join(ctx context.Context, grant protocol.Grant) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	j := s.byID[grant.Job]
	if !j.matches(grant) {
		j = &job{id: grant.Job, plan: grant.Plan}
		j.ctx, j.cancel = context.WithCancel(ctx)
		s.byID[j.id] = j
	}
	j.users++
	return j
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
