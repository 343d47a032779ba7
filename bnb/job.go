package bnb

import (
	"fmt"
	"maps"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Job is a valid instance in the form that the engine works on.
type Job struct {
	instance *problem.Instance
	model    *model.Whole
}

// NewJob validates an instance and builds its model. The instance must not change while the job is in use.
func NewJob(in *problem.Instance) (*Job, error) {
	m, err := model.Of(in)
	if err != nil {
		return nil, err
	}
	return &Job{in, m}, nil
}

// Instance returns the instance.
func (job *Job) Instance() *problem.Instance { return job.instance }

// Places returns the decimal places of the costs. Teams and bounds count in units of 10^-Places.
func (job *Job) Places() int { return job.model.Places }

// Find returns the performers of a team to start from.
func (job *Job) Find(names []string) (performers []int32, err error) {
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
func (job *Job) flag(team []int32) []bool {
	flags := make([]bool, job.model.M())
	for _, i := range team {
		flags[i] = true
	}
	return flags
}
