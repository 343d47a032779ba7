package protocol

import (
	"encoding/gob"
	"io"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/problem"
)

// Spec is what a worker must know to prepare a job.
type Spec struct {
	Instance        Blob         `json:"instance"`
	Start           Blob         `json:"start,omitempty"`
	AllowUnassigned bool         `json:"allow_unassigned,omitempty"`
	Settings        bnb.Settings `json:"settings"`
	Method          string       `json:"method,omitempty"` // empty for the default
	Initial         string       `json:"initial,omitempty"`
	Size            Size         `json:"size,omitzero"` // zero if it was submitted in format 1
}

// Size says how large an instance is.
type Size struct {
	Names int64 `json:"names"` // tasks and performers
	Pairs int64 `json:"pairs"`
}

// SizeOf returns an instance's size.
func SizeOf(in *problem.Instance) Size {
	size := Size{Names: int64(len(in.Tasks) + len(in.Performers))}
	for _, p := range in.Performers {
		size.Pairs += int64(len(p.Tasks))
	}
	return size
}

// Weight is about proportional to the memory that the instance takes, in any form.
func (s Size) Weight() int64 { return s.Pairs + 8*s.Names }

// PutStart stores a team to start from, if there is one.
func PutStart(store Store, team []int32) (Blob, error) {
	if len(team) == 0 {
		return nil, nil
	}
	return Put(store, func(w io.Writer) error { return gob.NewEncoder(w).Encode(team) })
}

// StartTeam returns the job's team to start from.
func (s Spec) StartTeam(store Store) (team []int32, err error) {
	if s.Start == nil {
		return nil, nil
	}
	r, err := Open(store, s.Start)
	if err == nil {
		err = gob.NewDecoder(r).Decode(&team)
	}
	return team, err
}

// Job returns the stored instance as a job. The instance is in its JSON form, which read parses.
func (s Spec) Job(store Store, read func(io.Reader) (*problem.Instance, error)) (*bnb.Job, error) {
	if job := jobs.find(s.jobKey()); job != nil {
		return job, nil
	}
	r, err := Open(store, s.Instance)
	if err != nil {
		return nil, err
	}
	in, err := read(r)
	if err != nil {
		return nil, err
	}
	in.AllowUnassigned = s.AllowUnassigned
	job, err := bnb.NewJob(in)
	if err != nil {
		return nil, err
	}
	return s.Share(job), nil
}

// JobID returns the ID of the job that is submitted under a key.
func JobID(key string) string { return string(HashOf([]byte(key))[:12]) }
