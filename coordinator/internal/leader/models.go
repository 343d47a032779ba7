package leader

import (
	"errors"
	"slices"
	"sync"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// models keeps the unpacked instances and plans of the jobs used last. All can be rebuilt from the ledger.
type models struct {
	mu     sync.Mutex
	recent []*model // the latest at the end
}

type model struct {
	id   string
	spec protocol.Spec // an ID may come back, with another instance, after its job was deleted

	jobLock sync.Mutex
	job     *bnb.Job

	plans protocol.PlanCache
}

func (c *models) of(id string, spec protocol.Spec) *model {
	const kept = 8
	c.mu.Lock()
	defer c.mu.Unlock()
	m := &model{id: id, spec: spec}
	same := func(m *model) bool {
		return m.id == id && slices.Equal(m.spec.Instance, spec.Instance) && m.spec.AllowUnassigned == spec.AllowUnassigned
	}
	if k := slices.IndexFunc(c.recent, same); k >= 0 {
		m = c.recent[k]
		c.recent = slices.Delete(c.recent, k, k+1)
	} else if len(c.recent) == kept {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
	c.recent = append(c.recent, m)
	return m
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
func (t *Term) planOf(job *ledger.Job) (*bnb.Plan, error) {
	return t.models.of(job.ID, job.Spec).plans.Load(t, job.Plan, job.Restarts, bnb.Settings{})
}

var errBadTeam = errors.New("a team does not do all the work, or does not cost what it says")

func verifyTeams(p *bnb.Plan, teams ...tree.Team) error {
	for _, team := range teams {
		if !p.Verify(team) {
			return errBadTeam
		}
	}
	return nil
}
