package leader

import (
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// loadedJobs caches the instances and presolved jobs that the leader has used last. All can be loaded again from the ledger.
type loadedJobs struct {
	mu     sync.Mutex
	recent []*loadedJob // the latest at the end
}

// loadedJob is what the leader has unpacked of one job, with the last result that it built for it.
type loadedJob struct {
	id      string
	subject protocol.Hash // an ID may come back, with another instance, after its job was deleted
	weight  int64

	jobLock sync.Mutex
	job     *bnb.Job

	presolvedLock sync.Mutex
	presolved     protocol.Blob
	cache         *jobstore.PresolvedCache

	recording sync.Mutex // held from reading the recorded team until the change to it has been broadcast

	answering *semaphore.Weighted // guards the two fields below; unlike with a mutex, a waiting client can give up
	answerOf  string              // identifies the outcome that answer was built from
	answer    *problem.Result
}

// of returns a job's entry, which it adds if need be, and marks it as the latest. It evicts the oldest entries to stay within
// its limits. The two latest always stay, whatever they weigh, since they may well be in use by turns.
func (c *loadedJobs) of(id string, spec protocol.Spec) *loadedJob {
	const kept, keptWeight = 8, 30_000_000 // that weight takes about a gigabyte
	c.mu.Lock()
	defer c.mu.Unlock()
	m := &loadedJob{id: id, subject: spec.Subject(), weight: spec.Size.Weight(), answering: semaphore.NewWeighted(1)}
	same := func(other *loadedJob) bool { return other.id == id && other.subject == m.subject }
	if k := slices.IndexFunc(c.recent, same); k >= 0 {
		m = c.recent[k]
		c.recent = slices.Delete(c.recent, k, k+1)
	}
	var weight int64 // of the entries before the two latest
	c.recent = append(c.recent, m)
	for k := len(c.recent) - 3; k >= 0; k-- {
		if weight += c.recent[k].weight; weight > keptWeight || len(c.recent)-k > kept {
			c.recent = slices.Delete(c.recent, 0, k+1)
			break
		}
	}
	return m
}

func (c *loadedJobs) forget(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = slices.DeleteFunc(c.recent, func(m *loadedJob) bool { return m.id == id })
}

// loadJob returns the job in the engine's form, and calls build for it if it is not loaded yet.
func (m *loadedJob) loadJob(build func() (*bnb.Job, error)) (job *bnb.Job, err error) {
	m.jobLock.Lock()
	defer m.jobLock.Unlock()
	if m.job == nil {
		m.job, err = build()
	}
	return m.job, err
}

// engineJob returns a job's instance in the engine's form.
func (t *Term) engineJob(job *ledger.Job) (*bnb.Job, error) {
	return t.loaded.of(job.ID, job.Spec).loadJob(func() (*bnb.Job, error) { return jobstore.LoadJob(t, job.Spec) })
}

// presolvedOf returns a job's presolved form, extended by its restarts. The job must have been presolved.
func (t *Term) presolvedOf(job *ledger.Job) (*bnb.Presolved, error) {
	return t.presolvedCacheOf(job).Load(t, job.Presolved, job.Restarts, jobstore.Settings(job.Spec))
}

func (t *Term) presolvedCacheOf(job *ledger.Job) *jobstore.PresolvedCache {
	m := t.loaded.of(job.ID, job.Spec)
	m.presolvedLock.Lock()
	defer m.presolvedLock.Unlock()
	if !slices.Equal(m.presolved, job.Presolved) {
		m.presolved, m.cache = job.Presolved, jobstore.CacheFor(t.Advertise.String(), job.ID, job.Spec, job.Presolved)
	}
	return m.cache
}

var errBadTeam = errors.New("a team does not do all the work, or does not cost what it says")

func verifyTeams(p *bnb.Presolved, teams ...tree.Team) error {
	for _, team := range teams {
		if !p.Verify(team) {
			return errBadTeam
		}
	}
	return nil
}
