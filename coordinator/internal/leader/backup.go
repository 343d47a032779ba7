package leader

import (
	"fmt"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// Restore adds the jobs of a backup that the cluster lacks. It replaces nothing, so it is safe to repeat.
func (t *Term) Restore(saved *ledger.Ledger) (outcome api.Restored, err error) {
	if saved.Format > t.Format() {
		return outcome, errMixed
	}
	for _, job := range saved.Jobs {
		if t.view(job.ID, func(*ledger.Job) {}) == nil {
			outcome.Kept++
			continue
		}
		if err := t.restoreJob(saved, job); err != nil {
			return outcome, err
		}
		outcome.Restored++
	}
	return outcome, nil
}

// restoreJob stores a saved job's chunks, verifies its teams, and adds the job.
func (t *Term) restoreJob(saved *ledger.Ledger, job *ledger.Job) error {
	for _, hash := range job.Chunks() {
		if err := t.Put(saved.Chunk(hash)); err != nil {
			return err
		}
	}
	if job.Greedy != nil {
		if err := t.checkGreedy(job, job.Greedy); err != nil {
			return api.Refuse(fmt.Errorf("job %s of the backup: %w", job.ID, err))
		}
	}
	for _, search := range []*ledger.Search{job.First, &job.Search} {
		if search == nil || search.Book == nil {
			continue
		}
		presolved, err := t.presolvedOf(&ledger.Job{Submit: job.Submit, Search: *search})
		if err == nil {
			err = verifyTeams(presolved, search.Book.Teams()...)
		}
		if err != nil {
			return api.Refuse(fmt.Errorf("job %s of the backup: %w", job.ID, err))
		}
	}
	return t.apply(ledger.Command{Restore: job})
}
