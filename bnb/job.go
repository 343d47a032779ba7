package bnb

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Job is a valid instance in the form that the engine works on.
type Job struct {
	instance *problem.Instance
	model    *lower.Whole
}

// NewJob validates an instance and builds its model. The instance must not change while the job is in use.
// A job is one search, so it cannot ask for the least radius or for alternatives.
func NewJob(in *problem.Instance) (*Job, error) {
	if in.IsSeries() {
		return nil, errors.New("the least radius and alternatives take a series of searches, not one; use muster solve, or muster submit --wait")
	}
	m, err := lower.Of(in)
	if err != nil {
		return nil, err
	}
	return &Job{in, m}, nil
}

// Instance returns the instance.
func (job *Job) Instance() *problem.Instance { return job.instance }

// Places returns the decimal places of the objective. Teams and bounds count in units of 10^-Places.
func (job *Job) Places() int { return job.model.ObjectivePlaces() }

// Settings turns valid options into the settings of a search. If the options name no team to start from and the job has a plan
// to keep, the search starts from that plan's team.
func (job *Job) Settings(o Options) (s Settings, err error) {
	s = Settings{Seed: o.Seed, Gap: o.Gap, Stats: o.Stats, Method: o.Engine}
	if o.Target != nil {
		s.Target = new(decimal.Floor(decimal.Exact(*o.Target), job.Places()))
	}
	if s.Start, err = job.find(o.Start); s.Start == nil && job.instance.Keep != nil {
		s.Start = slices.DeleteFunc(model.UpTo(job.model.M()), func(i int32) bool { return job.model.Newcomer[i] > 0 })
	}
	return s, errors.Join(err, s.Off.Add(o.Off...))
}

// find returns the numbers of the performers in a team to start from.
func (job *Job) find(names []string) (performers []int32, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	index := make(map[string]int32, job.model.M())
	for i, p := range job.instance.Performers {
		index[p.Name] = int32(i)
	}
	for _, name := range names {
		i, known := index[name]
		if !known {
			return nil, fmt.Errorf("the team to start from has performer %q, who is not in the instance%s", name, text.Suggest(name, maps.Keys(index)))
		}
		performers = append(performers, i)
	}
	return performers, nil
}

// flag says for each performer whether it is in the team.
func (job *Job) flag(team []int32) []bool { return model.Flags(job.model.M(), team) }
