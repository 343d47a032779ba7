package worker

import (
	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
)

// prepare presolves a job for its first search. For a huge job it spends the lease's first turn on the greedy team
// instead, so that the job has an answer while presolve runs in the next turn.
func (t *thread) prepare(grant protocol.Grant, done *protocol.Sync) error {
	settings, err := t.loadJob(grant.Spec)
	if err != nil {
		return err
	}
	if !grant.HasGreedy && grant.Lease.Turn == 0 {
		if done.Greedy, err = jobstore.PutGreedyTeam(t.job.ctx, t.store(), t.engineJob, settings); done.Greedy != nil || err != nil {
			return err
		}
	}
	return t.presolve(grant, settings, done)
}

// prepareSecond presolves a job for its second search, which starts from the outcome of the first.
func (t *thread) prepareSecond(grant protocol.Grant, done *protocol.Sync) error {
	settings, err := t.loadJob(grant.Spec)
	if err != nil {
		return err
	}
	first, err := new(jobstore.PresolvedCache).LoadOutcome(t.store(), *grant.First, settings)
	if err != nil {
		return err
	}
	settings, _ = t.engineJob.SecondSearch(settings, first)
	return t.presolve(grant, settings, done)
}

// loadJob sets t.engineJob, unless the last turn has left it there, and returns the settings with their team to start from.
func (t *thread) loadJob(spec protocol.Spec) (settings bnb.Settings, err error) {
	if t.engineJob == nil {
		if t.engineJob, err = jobstore.LoadJob(t.store(), spec); err != nil {
			return settings, err
		}
	}
	settings = jobstore.Settings(spec)
	settings.Start, err = jobstore.LoadStart(t.store(), spec)
	return settings, err
}

// presolve presolves t.engineJob and uploads the presolved job. It lets go of t.engineJob, which the search does not need.
func (t *thread) presolve(grant protocol.Grant, settings bnb.Settings, done *protocol.Sync) error {
	job := t.engineJob
	t.engineJob = nil
	presolved, err := job.Prepare(t.job.ctx, settings)
	if err != nil {
		return err
	}
	if done.Presolved, err = protocol.Put(t.store(), presolved.Encode); err == nil {
		t.prepared = jobstore.CacheFor(t.id, grant.Job, grant.Spec, done.Presolved)
		t.prepared.Adopt(done.Presolved, presolved)
	}
	return err
}
