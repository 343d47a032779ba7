package leader

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/joboptions"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

// Submit queues an instance, and returns the job's status as it was at that moment.
func (t *Term) Submit(in *problem.Instance, s client.Options) (client.Status, error) {
	return t.submit(in, s, bnb.Options{}, false)
}

// submit stores an instance and queues its job. Of tuning it uses Off and Stats, which a client cannot ask for.
// With greedyHere, the leader finds the greedy team while it stores the instance, and does not leave that to a worker.
func (t *Term) submit(in *problem.Instance, s client.Options, tuning bnb.Options, greedyHere bool) (status client.Status, err error) {
	if err := t.Admit(s); err != nil {
		return status, err
	}
	submit := ledger.Submit{ID: protocol.JobID(cmp.Or(s.Key, rand.Text())), Name: s.Name, ReadAs: s.ReadAs, Priority: s.Priority, TimeLimit: s.TimeLimit, Until: s.Until, Notify: s.Notify}
	if _, differs := protocol.InFormat1(in); t.writesFormat1() && (differs || in.HasQuestion() || s.Target != nil) {
		return status, fmt.Errorf("weights, distances, scores and questions other than the cheapest team: %w", errMixed)
	}
	if len(in.Assumptions) > 0 && t.isMixed() {
		return status, fmt.Errorf("a file that is read under an assumption: %w", errMixed)
	}
	if s.Method == "auto" {
		s.Method, s.Initial = "", ""
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return status, api.Refuse(err)
	}
	options := joboptions.ForEngine(s)
	options.Off, options.Stats = tuning.Off, tuning.Stats
	if err := options.Validate(); err != nil {
		return status, api.Refuse(err)
	}
	settings, err := job.Settings(options)
	if err := cmp.Or(err, checkMethod(s, in)); err != nil {
		return status, api.Refuse(err)
	}
	var storing errgroup.Group
	if greedyHere && s.Method == "" && !t.writesFormat1() {
		storing.Go(func() (err error) {
			submit.Greedy, err = jobstore.PutGreedyTeam(t.ctx, t, job, settings)
			return err
		})
	}
	submit.Spec, err = jobstore.PutJob(t, job, settings)
	if err := cmp.Or(err, storing.Wait()); err != nil {
		return status, err
	}
	if submit.Display, err = t.displayOf(in, s.Settings); err != nil {
		return status, err
	}
	submit.Spec.Method, submit.Spec.Initial = s.Method, s.Initial
	if submit.Places = job.Places(); !t.writesFormat1() {
		submit.Spec.Size = protocol.SizeOf(in)
	}
	_, _ = t.loaded.of(submit.ID, submit.Spec).loadJob(func() (*bnb.Job, error) { return jobstore.ShareJob(submit.Spec, job), nil }) // cannot fail
	return t.enqueue(submit, in)
}

// displayOf returns what a job's status and reports will say about its instance. An older format cannot hold that.
func (t *Term) displayOf(in *problem.Instance, settings string) (d ledger.Display, err error) {
	if t.isMixed() {
		return d, nil
	}
	d = ledger.Display{Settings: settings, Assumptions: in.Assumptions, Priced: text.Priced(in), Geographic: report.Formats["geojson"].Check(in) == nil}
	for _, p := range in.Performers {
		if d.Free = d.Free || p.Price() == 0 && !p.Required && !p.Excluded; p.Required {
			d.Required++
		}
	}
	if len(in.ExtraColumns) > 0 {
		d.Columns, err = protocol.Put(t, func(w io.Writer) error { return json.NewEncoder(w).Encode(in.ExtraColumns) })
	}
	return d, err
}

// checkMethod fails unless workers can run the spec's method on the instance.
func checkMethod(s client.Options, in *problem.Instance) error {
	switch s.Method {
	case "":
		return nil
	case string(paper.BranchAndBound):
		return paper.Options{Method: paper.BranchAndBound, Initial: paper.Method(s.Initial)}.Check(in)
	}
	return fmt.Errorf("the method %q does not run on a cluster; use auto or paper-bnb, or solve on one machine", s.Method)
}

// enqueue commits a job whose chunks are stored. If a job of that ID exists, it must be for the same instance and question.
func (t *Term) enqueue(submit ledger.Submit, in *problem.Instance) (status client.Status, err error) {
	t.asked.Lock()
	defer t.asked.Unlock()
	if err := t.apply(ledger.Command{Submit: &submit}); err != nil {
		return status, err
	}
	var stored protocol.Spec
	if t.view(submit.ID, func(job *ledger.Job) { stored, status = job.Spec, t.status(job) }) != nil {
		return status, transport.ErrRetry // another job had a chunk in common with this one, and was deleted with it meanwhile
	}
	switch {
	case stored.Subject() == submit.Spec.Subject():
	case t.heldInFormat1(stored, in):
		err = t.apply(ledger.Command{Detail: &ledger.Detail{Job: submit.ID, Instance: submit.Spec.Instance, Size: submit.Spec.Size}})
	default:
		return client.Status{}, api.Errorf(api.Conflict, "job %s has that %s but another instance; use a new key", submit.ID, api.KeyHeader)
	}
	t.Log.Info("job submitted", "job", submit.ID, "name", submit.Name)
	return status, err
}

// heldInFormat1 reports whether a stored job is the given instance as format 1 stored it, without weights, distances and
// scores.
func (t *Term) heldInFormat1(stored protocol.Spec, in *problem.Instance) bool {
	bare, differs := protocol.InFormat1(in)
	if !differs || in.HasQuestion() || stored.Size != (protocol.Size{}) || stored.AllowUnassigned != in.AllowUnassigned {
		return false
	}
	then, now := sha256.New(), sha256.New()
	r, err := protocol.Open(t, stored.Instance)
	if err == nil {
		_, err = io.Copy(then, r)
	}
	return err == nil && format.WriteInstance(now, bare) == nil && bytes.Equal(then.Sum(nil), now.Sum(nil))
}

// Admit makes the checks of a submission that need no instance, so that a client can be refused before its upload is read.
func (t *Term) Admit(s client.Options) (err error) {
	if s.Notify != "" && t.writesFormat1() {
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
