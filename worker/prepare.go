package worker

import (
	"io"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
)

// settingsOf returns a job's settings with their method.
func settingsOf(spec protocol.Spec) bnb.Settings {
	if spec.Method != "" {
		spec.Settings.Method = paper.Options{Initial: paper.Method(spec.Initial)}.Engine()
	}
	return spec.Settings
}

func readJSON(r io.Reader) (*problem.Instance, error) {
	return format.Read(r, format.Options{Format: format.JSON})
}

// prepare uploads the job's plan. Where presolve will take long, it first spends a turn on a sketch.
func (t *thread) prepare(grant protocol.Grant, done *protocol.Sync) (err error) {
	if t.engineJob == nil {
		if t.engineJob, err = grant.Spec.Job(t.store(), readJSON); err != nil {
			return err
		}
	}
	settings := settingsOf(grant.Spec)
	if settings.Start, err = grant.Spec.StartTeam(t.store()); err != nil {
		return err
	}
	if grant.First != nil {
		first, err := grant.First.Load(t.store(), &protocol.PresolvedCache{}, settings)
		if err != nil {
			return err
		}
		settings, _ = t.engineJob.Sequel(settings, first)
	} else if !grant.HasGreedy && grant.Lease.Turn == 0 {
		if done.Greedy, err = protocol.PutGreedy(t.job.ctx, t.store(), t.engineJob, settings); done.Greedy != nil || err != nil {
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
		t.prepared = grant.Spec.Plans(t.id, grant.Job, done.Presolved)
		t.prepared.Adopt(done.Presolved, presolved)
	}
	return err
}
