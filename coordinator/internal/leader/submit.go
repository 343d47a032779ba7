package leader

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"slices"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

// Submit queues an instance, and returns its ID.
func (o *Office) Submit(in *problem.Instance, s client.Options) (string, error) {
	return o.SubmitTuned(in, s, nil, false)
}

// SubmitTuned is Submit with the named techniques off, and perhaps with counts of what the others do.
func (o *Office) SubmitTuned(in *problem.Instance, s client.Options, off []string, stats bool) (string, error) {
	t, err := o.Leading()
	if err != nil {
		return "", err
	}
	status, err := t.Enter(in, s, off, stats)
	return status.ID, err
}

// Enter is SubmitTuned, and returns the job's status as it was at that moment.
func (t *Term) Enter(in *problem.Instance, s client.Options, off []string, stats bool) (status client.Status, err error) {
	if err := t.Admit(s); err != nil {
		return status, err
	}
	submit := ledger.Submit{ID: protocol.JobID(cmp.Or(s.Key, rand.Text())), Name: s.Name, ReadAs: s.ReadAs, Priority: s.Priority, TimeLimit: s.TimeLimit, Until: s.Until, Notify: s.Notify}
	submit.Spec = protocol.Spec{AllowUnassigned: in.AllowUnassigned, Settings: bnb.Settings{Seed: s.Seed, Gap: s.Gap, Stats: stats}}
	if err := submit.Spec.Settings.Off.Add(off...); err != nil {
		return status, api.Refuse(err)
	}
	if s.Method != "auto" {
		submit.Spec.Method, submit.Spec.Initial = s.Method, s.Initial
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return status, api.Refuse(err)
	}
	start, err := job.Find(s.Start)
	if err := cmp.Or(err, checkMethod(submit.Spec, in)); err != nil {
		return status, api.Refuse(err)
	}
	if submit.Spec.Instance, err = protocol.Put(t, func(w io.Writer) error { return format.WriteInstance(w, in) }); err != nil {
		return status, err
	}
	if submit.Spec.Start, err = protocol.PutStart(t, start); err != nil {
		return status, err
	}
	if submit.Places = job.Places(); !t.isMixed() {
		submit.Spec.Size = protocol.SizeOf(in)
	}
	_, _ = t.models.of(submit.ID, submit.Spec).loadJob(func() (*bnb.Job, error) { return submit.Spec.Share(job), nil }) // cannot fail
	return t.enqueue(submit)
}

// checkMethod fails unless workers can run the spec's method on the instance.
func checkMethod(s protocol.Spec, in *problem.Instance) error {
	switch s.Method {
	case "":
		return nil
	case string(paper.BranchAndBound):
		return paper.Options{Method: paper.BranchAndBound, Initial: paper.Method(s.Initial)}.Check(in)
	}
	return fmt.Errorf("the method %q does not run on a cluster; use auto or paper-bnb, or solve on one machine", s.Method)
}

func (t *Term) enqueue(submit ledger.Submit) (status client.Status, err error) {
	t.asked.Lock()
	defer t.asked.Unlock()
	if err := t.apply(ledger.Command{Submit: &submit}); err != nil {
		return status, err
	}
	var stored protocol.Spec
	if t.view(submit.ID, func(job *ledger.Job) { stored, status = job.Spec, t.status(job) }) != nil {
		return status, transport.ErrRetry // a chunk went with a job that was deleted meanwhile
	}
	if !slices.Equal(stored.Instance, submit.Spec.Instance) || stored.AllowUnassigned != submit.Spec.AllowUnassigned {
		return client.Status{}, api.Errorf(api.Conflict, "job %s has that %s but another instance; use a new key", submit.ID, api.KeyHeader)
	}
	t.Log.Info("job submitted", "job", submit.ID, "name", submit.Name)
	return status, nil
}

// Admit refuses a submission for what can be told without its instance.
func (t *Term) Admit(s client.Options) (err error) {
	if s.Notify != "" && t.isMixed() {
		return fmt.Errorf("--notify: %w", errMixed)
	} else if s.Notify != "" {
		err = t.Notify.Check(s.Notify)
	}
	t.Read(func(l *ledger.Ledger) {
		if t.MaxQueue > 0 && len(l.Queue()) >= t.MaxQueue && l.Job(protocol.JobID(s.Key)) == nil {
			err = api.Errorf(api.Full, "the queue is full with %d jobs; submit later, or raise the coordinator's --max-queue", t.MaxQueue)
		}
	})
	return err
}
