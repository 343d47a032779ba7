package protocol

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"io"
	"slices"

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

	Question problem.Question `json:"question,omitzero"` // without the plan to keep
	Keep     Blob             `json:"keep,omitempty"`
}

// Subject names the instance and what is asked of it.
func (s Spec) Subject() Hash { return hashAll(s.Instance, s.AllowUnassigned, s.Question, s.Keep) }

func hashAll(values ...any) Hash {
	data, _ := json.Marshal(values) // they have come as JSON, or are valid
	return HashOf(data)
}

// PutQuestion stores an instance's question in the spec.
func (s *Spec) PutQuestion(store Store, in *problem.Instance) (err error) {
	if s.AllowUnassigned, s.Question = in.AllowUnassigned, in.Question; in.Keep != nil {
		s.Question.Keep = nil
		s.Keep, err = Put(store, func(w io.Writer) error { return json.NewEncoder(w).Encode(in.Keep) })
	}
	return err
}

func (s Spec) ask(store Store, in *problem.Instance) error {
	if in.AllowUnassigned, in.Question = s.AllowUnassigned, s.Question; s.Keep == nil {
		return nil
	}
	r, err := Open(store, s.Keep)
	if err != nil {
		return err
	}
	return json.NewDecoder(r).Decode(&in.Keep)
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

// PutSketch stores a quick team, if the job is large enough to have one.
func PutGreedy(ctx context.Context, store Store, job *bnb.Job, settings bnb.Settings) (*GreedyTeam, error) {
	presolved, sum := job.Sketch(ctx, settings)
	if presolved == nil {
		return nil, nil
	}
	blob, err := Put(store, presolved.Encode)
	if err != nil {
		return nil, err
	}
	return &GreedyTeam{blob, sum.Cost, sum.Bound}, nil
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
	if job := jobs.find(s.Subject()); job != nil {
		return job, nil
	}
	r, err := Open(store, s.Instance)
	if err != nil {
		return nil, err
	}
	in, err := read(r)
	if err == nil {
		err = s.ask(store, in)
	}
	if err != nil {
		return nil, err
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return nil, err
	}
	return s.Share(job), nil
}

// JobID returns the ID of the job that is submitted under a key.
func JobID(key string) string { return string(HashOf([]byte(key))[:12]) }

// InFormat1 returns an instance as format 1 held it, without weights, distances and scores, and whether it has any of those.
func InFormat1(in *problem.Instance) (bare *problem.Instance, differs bool) {
	if in.Unit == "" && !in.HasDistances() && !in.HasScores() && !slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return t.Weight != nil }) {
		return in, false
	}
	bare = &problem.Instance{Tasks: slices.Clone(in.Tasks), Performers: slices.Clone(in.Performers), AllowUnassigned: in.AllowUnassigned}
	for j := range bare.Tasks {
		bare.Tasks[j].Weight = nil
	}
	for i := range bare.Performers {
		bare.Performers[i].Distances, bare.Performers[i].Scores = nil, nil
	}
	return bare, true
}
