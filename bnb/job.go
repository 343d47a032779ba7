// Package engine takes an instance through presolve to a plan, searches the plan's parts, and turns their
// teams back into a result. It knows no network or disk.
package engine

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/engine/model"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Job is an instance with its model. Both number tasks and performers alike.
type Job struct {
	instance *problem.Instance
	model    *model.Model
	prices   []int64 // costs times 10^Places, those of required performers included

	Places int
}

// NewJob validates an instance and builds its model.
func NewJob(in *problem.Instance) (*Job, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	costs, pairs := make([]float64, len(in.Performers)), 0
	for i, p := range in.Performers {
		costs[i], pairs = p.Price(), pairs+len(p.Tasks)
	}
	if max(pairs, len(in.Performers), len(in.Tasks)) > math.MaxInt32-2 {
		return nil, errors.New("the instance has over two billion tasks, performers or pairs; split it")
	}
	job := &Job{instance: in}
	job.prices, job.Places, _ = decimal.Scale(costs)

	m := &model.Model{
		Cost: slices.Clone(job.prices), Capacity: make([]int64, len(costs)), Required: make([]bool, len(costs)),
		Need: make([]int64, len(in.Tasks)), Share: make([]int64, len(in.Tasks)), Tasks: model.NewLists(len(costs), pairs),
	}
	for j, t := range in.Tasks {
		m.Need[j], m.Share[j] = int64(t.Units()), int64(max(t.Demand, 1))
	}
	for i, p := range in.Performers {
		if m.Capacity[i] = math.MaxInt64; p.Capacity != nil {
			m.Capacity[i] = int64(*p.Capacity)
		}
		// Having a free performer never hurts. The result leaves it out if it stays idle.
		if m.Required[i] = p.Required || m.Cost[i] == 0 && !p.Excluded; m.Required[i] {
			m.Cost[i] = 0
		}
		if !p.Excluded {
			for _, j := range p.Tasks {
				m.Tasks.Items = append(m.Tasks.Items, int32(j))
			}
		}
		m.Tasks.Close()
		slices.Sort(m.Tasks.Of(int32(i)))
	}
	job.model = m.Index()
	return job, nil
}

// Instance returns the instance.
func (job *Job) Instance() *problem.Instance { return job.instance }

// Model returns the model, before presolve.
func (job *Job) Model() *model.Model { return job.model }

// RequiredCost returns what the required performers cost, which the model leaves out.
func (job *Job) RequiredCost() (cost int64) {
	for i, required := range job.model.Required {
		if required {
			cost += job.prices[i]
		}
	}
	return cost
}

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
