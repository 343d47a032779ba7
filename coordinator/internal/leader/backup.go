package coordinator

import (
	"compress/gzip"
	"errors"
	"io"
	"net/http"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
)

// backup answers with a gzipped snapshot of the ledger.
func (t *term) backup(*http.Request) (answer any, err error) {
	var snapshot *ledger.Snapshot
	t.read(func(l *ledger.Ledger) { snapshot, err = l.Snapshot() })
	return content{"application/gzip", func(w io.Writer) error {
		zip, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
		return errors.Join(snapshot.Write(zip), zip.Close())
	}}, err
}

// restore adds the jobs of a backup that the cluster lacks. It replaces nothing, so it is safe to repeat.
func (t *term) restore(r *http.Request) (any, error) {
	saved, err := readBackup(r.Body, backupsPerInstance*t.MaxInstance)
	if err != nil {
		return nil, refuse(err, "the backup cannot be read")
	}
	var outcome api.Restored
	for _, job := range saved.Jobs {
		if t.view(job.ID, func(*ledger.Job) {}) == nil {
			outcome.Kept++
			continue
		}
		if err := t.restoreJob(saved, job); err != nil {
			return nil, err
		}
		outcome.Restored++
	}
	return outcome, nil
}

// backupsPerInstance is how many times the limit on an instance a backup may take, unpacked.
const backupsPerInstance = 8

func readBackup(body io.Reader, limit int64) (*ledger.Ledger, error) {
	zip, err := gzip.NewReader(body)
	if err != nil {
		return nil, err
	}
	unpacked := http.MaxBytesReader(nil, zip, limit)
	saved, err := ledger.Read(unpacked)
	if err == nil {
		_, err = io.Copy(io.Discard, unpacked) // gzip's checksum comes last
	}
	return saved, err
}

func (t *term) restoreJob(saved *ledger.Ledger, job *ledger.Job) error {
	for _, hash := range job.Chunks() {
		if err := t.Put(saved.Chunk(hash)); err != nil {
			return err
		}
	}
	if job.Book != nil {
		plan, err := t.models.of(job.ID, job.Spec).loadPlan(t, job.Plan)
		if err == nil {
			err = plan.verify(job.Book.Teams())
		}
		if err != nil {
			return refuse(err, "job "+job.ID+" of the backup")
		}
	}
	return t.apply(ledger.Command{Restore: job})
}
