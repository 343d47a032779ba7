// Package jobstore turns the engine's objects into blobs and back, and caches what it has loaded. Workers and the leader
// both use it. It is the only link between the stored forms of package protocol and the engine, which the ledger must not
// depend on.
package jobstore

import (
	"encoding/gob"
	"encoding/json"
	"io"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
)

// PutJob stores a job's instance, its team to start from and its plan to keep, and returns a spec that names them.
// The spec's Method, Initial and Size are left to the caller.
func PutJob(store protocol.Store, job *bnb.Job, settings bnb.Settings) (spec protocol.Spec, err error) {
	in := job.Instance()
	spec = protocol.Spec{Settings: storedSettings(settings), AllowUnassigned: in.AllowUnassigned, Question: in.Question}
	spec.Question.Keep = nil // a plan may be too large for a message, so it gets a blob of its own
	spec.Instance, err = protocol.Put(store, func(w io.Writer) error { return format.WriteInstance(w, in) })
	if err == nil && len(settings.Start) > 0 {
		spec.Start, err = protocol.Put(store, func(w io.Writer) error { return gob.NewEncoder(w).Encode(settings.Start) })
	}
	if err == nil && in.Keep != nil {
		spec.Keep, err = protocol.Put(store, func(w io.Writer) error { return json.NewEncoder(w).Encode(in.Keep) })
	}
	return spec, err
}

// LoadJob returns the job that a spec names. A large job that this process already has in memory is not read again.
func LoadJob(store protocol.Store, spec protocol.Spec) (*bnb.Job, error) {
	if job := sharedJobs.find(spec.Subject()); job != nil {
		return job, nil
	}
	in, err := loadInstance(store, spec)
	if err != nil {
		return nil, err
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return nil, err
	}
	return ShareJob(spec, job), nil
}

// loadInstance returns a spec's instance, with its question.
func loadInstance(store protocol.Store, spec protocol.Spec) (*problem.Instance, error) {
	r, err := protocol.Open(store, spec.Instance)
	if err != nil {
		return nil, err
	}
	in, err := format.Read(r, format.Options{Format: format.JSON})
	if err != nil {
		return nil, err
	}
	if in.AllowUnassigned, in.Question = spec.AllowUnassigned, spec.Question; spec.Keep == nil {
		return in, nil
	}
	if r, err = protocol.Open(store, spec.Keep); err != nil {
		return nil, err
	}
	return in, json.NewDecoder(r).Decode(&in.Keep)
}

// LoadStart returns the spec's team to start from, or nil if it has none.
func LoadStart(store protocol.Store, spec protocol.Spec) (team []int32, err error) {
	if spec.Start == nil {
		return nil, nil
	}
	r, err := protocol.Open(store, spec.Start)
	if err == nil {
		err = gob.NewDecoder(r).Decode(&team)
	}
	return team, err
}
