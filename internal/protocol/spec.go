package protocol

import (
	"encoding/json"
	"slices"

	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Spec is what a worker must know to prepare a job.
type Spec struct {
	Instance        Blob     `json:"instance"`
	Start           Blob     `json:"start,omitempty"` // the team to start from
	AllowUnassigned bool     `json:"allow_unassigned,omitempty"`
	Settings        Settings `json:"settings"`
	Method          string   `json:"method,omitempty"`  // empty for the default
	Initial         string   `json:"initial,omitempty"` // how the paper's method finds its first team
	Size            Size     `json:"size,omitzero"`     // zero if it was submitted in format 1

	Question problem.Question `json:"question,omitzero"` // without its plan to keep, which is in Keep
	Keep     Blob             `json:"keep,omitempty"`
}

// Settings are the options that all searchers of a job share. They are the stored form of bnb.Settings, with the same JSON
// keys, and package jobstore converts between the two.
type Settings struct {
	Seed uint64 `json:"seed,omitempty"`
	tree.StopRule
	Off   uint64 `json:"off,omitempty"`   // a bit for each technique that is switched off
	Stats bool   `json:"stats,omitempty"` // count what each technique does
}

// Subject is a hash of the instance and of what is asked of it. Specs that differ only in how they search have the same subject.
func (s Spec) Subject() Hash {
	data, _ := json.Marshal([]any{s.Instance, s.AllowUnassigned, s.Question, s.Keep}) // cannot fail for a valid question
	return HashOf(data)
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

// JobID returns the ID of the job that is submitted under a key.
func JobID(key string) string { return string(HashOf([]byte(key))[:12]) }

// InFormat1 returns an instance as format 1 of the stored data held it: without weights, distances and scores. differs reports
// whether anything had to be left out.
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
