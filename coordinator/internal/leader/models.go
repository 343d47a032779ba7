package leader

import (
	"errors"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// models keeps the unpacked instances and plans of the jobs used last. All can be rebuilt from the ledger.
type models struct {
	mu     sync.Mutex
	recent []*model // the latest at the end
}

type model struct {
	id      string
	subject protocol.Hash // an ID may come back, with another instance, after its job was deleted
	weight  int64

	jobLock sync.Mutex
	job     *bnb.Job

	planLock sync.Mutex
	plan     protocol.Blob
	plans    *protocol.PlanCache

	answering *semaphore.Weighted // a lock that can be given up
	answerOf  string
	answer    *problem.Result
}

func (c *models) of(id string, spec protocol.Spec) *model {
	const kept, keptWeight = 8, 30_000_000 // the latter is about a gigabyte
	c.mu.Lock()
	defer c.mu.Unlock()
	m := &model{id: id, subject: spec.Subject(), weight: spec.Size.Weight(), answering: semaphore.NewWeighted(1)}
	same := func(other *model) bool { return other.id == id && other.subject == m.subject }
	if k := slices.IndexFunc(c.recent, same); k >= 0 {
		m = c.recent[k]
		c.recent = slices.Delete(c.recent, k, k+1)
	}
	var weight int64 // of those beside the two latest, which may well be in use by turns
	c.recent = append(c.recent, m)
	for k := len(c.recent) - 3; k >= 0; k-- {
		if weight += c.recent[k].weight; weight > keptWeight || len(c.recent)-k > kept {
			c.recent = slices.Delete(c.recent, 0, k+1)
			break
		}
	}
	return m
}

func (c *models) forget(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = slices.DeleteFunc(c.recent, func(m *model) bool { return m.id == id })
}

// loadJob returns the job's model, and calls build for it if need be.
func (m *model) loadJob(build func() (*bnb.Job, error)) (job *bnb.Job, err error) {
	m.jobLock.Lock()
	defer m.jobLock.Unlock()
	if m.job == nil {
		m.job, err = build()
	}
	return m.job, err
}

// planOf returns the plan of a job that has one, with its restarts.
func (t *Term) planOf(job *ledger.Job) (*bnb.Presolved, error) {
	return t.plansOf(job).Load(t, job.Plan, job.Restarts, job.Spec.Settings)
}

func (t *Term) plansOf(job *ledger.Job) *protocol.PlanCache {
	m := t.models.of(job.ID, job.Spec)
	m.planLock.Lock()
	defer m.planLock.Unlock()
	if !slices.Equal(m.plan, job.Plan) {
		m.plan, m.plans = job.Plan, job.Spec.Plans(t.Advertise.String(), job.ID, job.Plan)
	}
	return m.plans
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
