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
	submit := ledger.Submit{ID: protocol.JobID(cmp.Or(s.Key, rand.Text())), Name: s.Name, ReadAs: s.ReadAs, Priority: s.Priority, TimeLimit: s.TimeLimit, Until: s.Until}
	submit.Spec = protocol.Spec{AllowUnassigned: in.AllowUnassigned, Settings: bnb.Settings{Seed: s.Seed, Gap: s.Gap, Stats: stats}}
	if err := submit.Spec.Settings.Off.Add(off...); err != nil {
		return "", api.Refuse(err)
	}
	if s.Method != "auto" {
		submit.Spec.Method, submit.Spec.Initial = s.Method, s.Initial
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return "", api.Refuse(err)
	}
	start, err := job.Find(s.Start)
	if err := cmp.Or(err, checkMethod(submit.Spec, in)); err != nil {
		return "", api.Refuse(err)
	}
	if submit.Spec.Instance, err = protocol.Put(t, func(w io.Writer) error { return format.WriteInstance(w, in) }); err != nil {
		return "", err
	}
	if submit.Spec.Start, err = protocol.PutStart(t, start); err != nil {
		return "", err
	}
	submit.Places = job.Places()
	if err := t.enqueue(submit); err != nil {
		return "", err
	}
	_, err = o.models.of(submit.ID, submit.Spec).loadJob(func() (*bnb.Job, error) { return job, nil })
	return submit.ID, err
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

func (t *Term) enqueue(submit ledger.Submit) error {
	if err := t.apply(ledger.Command{Submit: &submit}); err != nil {
		return err
	}
	var stored protocol.Spec
	if t.view(submit.ID, func(job *ledger.Job) { stored = job.Spec }) != nil {
		return transport.ErrRetry // a chunk went with a job that was deleted meanwhile
	}
	if !slices.Equal(stored.Instance, submit.Spec.Instance) || stored.AllowUnassigned != submit.Spec.AllowUnassigned {
		return api.Errorf(api.Conflict, "job %s has that %s but another instance; use a new key", submit.ID, api.KeyHeader)
	}
	t.Log.Info("job submitted", "job", submit.ID, "name", submit.Name)
	return nil
}

// Admit refuses a submission under the given key if the queue is full.
func (t *Term) Admit(key string) (err error) {
	t.Read(func(l *ledger.Ledger) {
		if t.MaxQueue > 0 && len(l.Queue()) >= t.MaxQueue && l.Job(protocol.JobID(key)) == nil {
			err = api.Errorf(api.Full, "the queue is full with %d jobs; submit later, or raise the coordinator's --max-queue", t.MaxQueue)
		}
	})
	return err
}
