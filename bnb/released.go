package bnb

import (
	"context"
	"io"

	"github.com/muster/muster/internal/tree"
)

// This file keeps the names of earlier releases working.

// Plan is the earlier name of [Presolved].
type Plan = Presolved

// DecodePlan is the earlier name of [DecodePresolved].
func DecodePlan(r io.Reader, settings Settings) (*Presolved, error) {
	return DecodePresolved(r, settings)
}

// Sequel is the earlier name of [Job.SecondSearch].
func (job *Job) Sequel(settings Settings, o Outcome) (next Settings, due bool) {
	return job.SecondSearch(settings, o)
}

// Sketch is the earlier form of [Job.GreedyTeam]. The presolved job is nil if there is no greedy team.
func (job *Job) Sketch(ctx context.Context, settings Settings) (*Presolved, tree.Summary) {
	o, _ := job.GreedyTeam(ctx, settings)
	return o.Plan, o.Summary
}
