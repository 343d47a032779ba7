package worker

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// job is a job as the threads of a worker share it. It stays in memory while one of the threads is on it.
type job struct {
	id        string
	presolved protocol.Blob // empty while the job is being prepared

	ctx    context.Context // ends with the job or the worker
	cancel context.CancelFunc
	users  int // the threads that are on it
	memoryEstimate

	replaced atomic.Bool // a later grant has named another presolved job for the same job ID

	cache *jobstore.PresolvedCache

	stage    atomic.Int64  // of the last grant
	recorded tree.Follower // the ledger's best teams, as far as this worker has heard
	pricing  sync.Mutex    // held by the thread that loads prices
}

// matches reports whether a grant is for this job, which may be nil. It compares the presolved jobs as well as the IDs, since a
// subtree means something only in the presolved job that it was made for.
func (j *job) matches(grant protocol.Grant) bool {
	return j != nil && j.id == grant.Job && slices.Equal(j.presolved, grant.Presolved) && j.ctx.Err() == nil
}

// isLive reports whether there is a job whose search may go on, so that it is worth keeping in memory.
func (j *job) isLive() bool {
	return j != nil && j.presolved != nil && j.ctx.Err() == nil && !j.replaced.Load()
}

// jobs holds the jobs that the threads are on. Together they fit in the worker's memory. When a job's presolved form is
// replaced, as for its second search, it is listed twice until the last thread has left the old form, since both take memory.
type jobs struct {
	worker string
	memory int64 // bytes; 0 is no limit

	mu    sync.Mutex
	inUse []*job
}

// find returns the job of that ID in its latest presolved form, or nil.
func (s *jobs) find(id string) *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	if k := slices.IndexFunc(s.inUse, func(j *job) bool { return j.id == id && !j.replaced.Load() }); k >= 0 {
		return s.inUse[k]
	}
	return nil
}

// end stops the work on a job, in all its presolved forms.
func (s *jobs) end(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, j := range s.inUse {
		if j.id == id {
			j.cancel()
		}
	}
}

// join adds a thread to a grant's job, or fails with a memoryError. Either way, it marks the job's other presolved forms as
// replaced.
func (s *jobs) join(ctx context.Context, grant protocol.Grant) (*job, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var (
		j      *job
		needed int64
	)
	for _, other := range s.inUse {
		if other.matches(grant) {
			j = other
		} else {
			needed += other.of(other.users)
		}
		if other.id == grant.Job {
			other.replaced.Store(other != j)
		}
	}
	if j == nil {
		j = &job{id: grant.Job, presolved: grant.Presolved, memoryEstimate: estimateMemory(grant), cache: jobstore.CacheFor(s.worker, grant.Job, grant.Spec, grant.Presolved)}
	}
	if needed += j.of(j.users + 1); s.memory > 0 && needed > s.memory {
		return nil, memoryError{j.of(1), needed, s.memory}
	}
	if j.users++; j.users == 1 {
		j.ctx, j.cancel = context.WithCancel(ctx)
		s.inUse = append(s.inUse, j)
	}
	return j, nil
}

// leave takes a thread off a job, and drops the job if that was its last.
func (s *jobs) leave(j *job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if j.users--; j.users == 0 {
		j.cancel()
		s.inUse = slices.DeleteFunc(s.inUse, func(other *job) bool { return other == j })
	}
}
