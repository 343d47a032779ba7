package protocol

import (
	"runtime"
	"sync"
	"weak"

	"github.com/muster/muster/bnb"
)

// shelf finds what this process has in memory already, so that a coordinator and workers that run in one process hold a
// large job once. It keeps nothing alive.
type shelf[T any] struct{ items sync.Map }

var (
	jobs  shelf[bnb.Job]
	plans shelf[PresolvedCache]
)

func (s *shelf[T]) find(key Hash) *T {
	item, _ := s.items.Load(key)
	pointer, _ := item.(weak.Pointer[T])
	return pointer.Value()
}

// share returns the item of that key, which is the given one unless there is another.
func (s *shelf[T]) share(key Hash, item *T) *T {
	for pointer := weak.Make(item); ; {
		other, taken := s.items.LoadOrStore(key, pointer)
		if !taken {
			runtime.AddCleanup(item, func(key Hash) { s.items.CompareAndDelete(key, pointer) }, key)
			return item
		}
		if alive := other.(weak.Pointer[T]).Value(); alive != nil {
			return alive
		}
		s.items.CompareAndDelete(key, other)
	}
}

// isLarge reports whether sharing pays. Otherwise each owner unpacks its own, just as it would in a process of its own.
func (s Spec) isLarge() bool { return len(s.Instance) > 4 && s.Method == "" }

// Share lets Job find the spec's job for as long as the caller keeps the one that is returned.
func (s Spec) Share(job *bnb.Job) *bnb.Job {
	if !s.isLarge() {
		return job
	}
	return jobs.share(s.Subject(), job)
}

// Plans returns an owner's cache for a plan of a job. It is the same for as long as someone keeps it, and for a large job
// it is every owner's. It must be loaded under the spec's settings.
func (s Spec) Plans(owner, job string, presolved Blob) *PresolvedCache {
	if s.isLarge() {
		owner = ""
	}
	return plans.share(hashAll(owner, job, s, presolved), &PresolvedCache{})
}
