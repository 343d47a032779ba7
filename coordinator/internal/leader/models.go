package leader

import (
	"errors"
	"slices"
	"sync"

	"github.com/muster/muster/bnb"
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

	planLock sync.Mutex
	plan     *loadedPlan
}

type loadedPlan struct {
	*bnb.Plan
	blob protocol.Blob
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

func (m *model) loadPlan(store protocol.Store, blob protocol.Blob) (*loadedPlan, error) {
	m.planLock.Lock()
	defer m.planLock.Unlock()
	if m.plan == nil || !slices.Equal(m.plan.blob, blob) {
		plan, err := protocol.GetPlan(store, blob, bnb.Settings{})
		if err != nil {
			return nil, err
		}
		m.plan = &loadedPlan{plan, blob}
	}
	return m.plan, nil
}

var errBadTeam = errors.New("a team does not do all the work, or does not cost what it says")

func (p *loadedPlan) verify(teams []tree.Team) error {
	for _, team := range teams {
		if !p.Verify(team) {
			return errBadTeam
		}
	}
	return nil
}
