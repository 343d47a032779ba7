package worker

import (
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
)

// prepare uploads the job's plan. Where presolve will take long, it first spends a turn on a sketch.
func (t *thread) prepare(grant protocol.Grant, done *protocol.Sync) (err error) {
	if t.engineJob == nil {
		if t.engineJob, err = jobstore.LoadJob(t.store(), grant.Spec); err != nil {
			return err
		}
	}
	settings := jobstore.Settings(grant.Spec)
	if settings.Start, err = jobstore.LoadStart(t.store(), grant.Spec); err != nil {
		return err
	}
	if grant.First != nil {
		first, err := new(jobstore.PresolvedCache).LoadOutcome(t.store(), *grant.First, settings)
		if err != nil {
			return err
		}
		settings, _ = t.engineJob.SecondSearch(settings, first)
	} else if !grant.HasGreedy && grant.Lease.Turn == 0 {
		if done.Greedy, err = jobstore.PutGreedyTeam(t.job.ctx, t.store(), t.engineJob, settings); done.Greedy != nil || err != nil {
			return err
		}
	}
	engineJob := t.engineJob
	t.engineJob = nil
	presolved, err := engineJob.Prepare(t.job.ctx, settings)
	if err != nil {
		return err
	}
	if done.Presolved, err = protocol.Put(t.store(), presolved.Encode); err == nil {
		t.prepared = jobstore.CacheFor(t.id, grant.Job, grant.Spec, done.Presolved)
		t.prepared.Adopt(done.Presolved, presolved)
	}
	return err
}
