package jobstore

import (
	"encoding/json"
	"runtime"
	"sync"
	"weak"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/protocol"
)

// The jobs and presolved jobs that this process has in memory. Through these two caches, a coordinator and workers that run in
// one process hold a large job only once.
var (
	sharedJobs   weakCache[bnb.Job]
	sharedCaches weakCache[PresolvedCache]
)

// isShared reports whether all in this process use one copy of a job. That pays only for a large instance. For any other,
// the leader and each worker unpack their own, just as they would in processes of their own.
func isShared(spec protocol.Spec) bool { return len(spec.Instance) > 4 && spec.Method == "" }

// ShareJob offers a job that is in memory to later calls of LoadJob, for as long as someone keeps the job that it returns.
// That is the given job, unless the process has a copy already.
func ShareJob(spec protocol.Spec, job *bnb.Job) *bnb.Job {
	if !isShared(spec) {
		return job
	}
	return sharedJobs.share(spec.Subject(), job)
}

// CacheFor returns the cache in which an owner, a worker or a coordinator, keeps a presolved job. The same arguments give the
// same cache for as long as someone keeps it, and all owners get the same one for a large job. It must be loaded with
// Settings(spec).
func CacheFor(owner, jobID string, spec protocol.Spec, presolved protocol.Blob) *PresolvedCache {
	if isShared(spec) {
		owner = ""
	}
	key, _ := json.Marshal([]any{owner, jobID, spec, presolved}) // cannot fail: the spec has come as JSON
	return sharedCaches.share(protocol.HashOf(key), &PresolvedCache{})
}

// weakCache maps keys to objects that are in use elsewhere. It keeps no object alive, and drops the entry of one that the
// garbage collector has freed.
type weakCache[T any] struct{ items sync.Map }

// find returns the object of a key, or nil.
func (c *weakCache[T]) find(key protocol.Hash) *T {
	item, _ := c.items.Load(key)
	pointer, _ := item.(weak.Pointer[T])
	return pointer.Value()
}

// share returns the object of a key. If there is none, it enters the given object and returns that.
func (c *weakCache[T]) share(key protocol.Hash, item *T) *T {
	for pointer := weak.Make(item); ; {
		other, taken := c.items.LoadOrStore(key, pointer)
		if !taken {
			runtime.AddCleanup(item, func(key protocol.Hash) { c.items.CompareAndDelete(key, pointer) }, key)
			return item
		}
		if alive := other.(weak.Pointer[T]).Value(); alive != nil {
			return alive
		}
		c.items.CompareAndDelete(key, other)
	}
}
