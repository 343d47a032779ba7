package protocol

import (
	"encoding/gob"
	"io"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/engine/lp"
	"github.com/muster/muster/internal/engine/model"
	"github.com/muster/muster/internal/engine/presolve"
	"github.com/muster/muster/internal/engine/search"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Plans and warm starts are stored in gob, which goes by field names. The types below fix those names, so
// that the engine's own may change.
type (
	storedPlan struct {
		Infeasible           bool
		Missing, Base, Nodes int64
		Chosen               []int32
		Parts                []storedPart
	}
	storedPart struct {
		Cost, Capacity, Need, Share []int64
		Required                    []bool
		Start, Tasks, Origin, Team  []int32
		Bound                       int64
	}
	storedWarm struct {
		Cuts        []storedCut
		PseudoCosts [][2]storedPseudoCost
	}
	storedCut struct {
		Performers []int32
		Weights    []float64
		Need       float64
	}
	storedPseudoCost struct {
		Sum   float64
		Count int64
	}
)

// PutInstance stores an instance, in its JSON form.
func PutInstance(store Store, in *problem.Instance) (Blob, error) {
	return put(store, func(w io.Writer) error { return format.WriteInstance(w, in) })
}

// GetJob returns a stored instance with its model.
func GetJob(store Store, spec Spec) (*engine.Job, error) {
	r, err := Open(store, spec.Instance)
	if err != nil {
		return nil, err
	}
	in, err := format.Read(r, format.Options{Format: format.JSON})
	if err != nil {
		return nil, err
	}
	in.AllowUnassigned = spec.AllowUnassigned
	return engine.NewJob(in)
}

// PutStart stores a team to start from, if there is one.
func PutStart(store Store, team []int32) (Blob, error) {
	if len(team) == 0 {
		return nil, nil
	}
	return putGob(store, team)
}

// GetStart returns a job's team to start from.
func GetStart(store Store, spec Spec) (team []int32, err error) {
	if spec.Start != nil {
		err = getGob(store, spec.Start, &team)
	}
	return team, err
}

// PutPlan stores a plan.
func PutPlan(store Store, plan *engine.Plan) (Blob, error) {
	stored := storedPlan{Infeasible: plan.Infeasible, Missing: plan.Missing, Base: plan.Base, Nodes: plan.Nodes, Chosen: plan.Chosen}
	for _, p := range plan.Parts {
		stored.Parts = append(stored.Parts, storedPart{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Start: p.Tasks.Start, Tasks: p.Tasks.Items, Origin: p.Origin, Team: p.First.Members(), Bound: p.Bound,
		})
	}
	return putGob(store, stored)
}

// GetPlan returns a stored plan.
func GetPlan(store Store, blob Blob) (*engine.Plan, error) {
	var stored storedPlan
	if err := getGob(store, blob, &stored); err != nil {
		return nil, err
	}
	plan := &engine.Plan{Infeasible: stored.Infeasible, Missing: stored.Missing, Base: stored.Base, Nodes: stored.Nodes, Chosen: stored.Chosen}
	for k, p := range stored.Parts {
		m := &model.Model{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Tasks: model.Lists{Start: p.Start, Items: p.Tasks},
		}
		plan.Parts = append(plan.Parts, engine.Part{
			Part: presolve.Part{Model: m.Index(), Origin: p.Origin}, First: tree.NewTeam(k, m.M(), p.Team, m.CostOf(p.Team)), Bound: p.Bound,
		})
	}
	return plan, nil
}

// PutWarm stores what a root taught.
func PutWarm(store Store, warm *search.Warm) (Blob, error) {
	var stored storedWarm
	for _, cut := range warm.Cuts {
		stored.Cuts = append(stored.Cuts, storedCut(*cut))
	}
	for _, p := range warm.PseudoCosts {
		stored.PseudoCosts = append(stored.PseudoCosts, [2]storedPseudoCost{p[0], p[1]})
	}
	return putGob(store, stored)
}

// GetWarm returns what a root taught.
func GetWarm(store Store, blob Blob) (*search.Warm, error) {
	var stored storedWarm
	if err := getGob(store, blob, &stored); err != nil {
		return nil, err
	}
	var warm search.Warm
	for _, cut := range stored.Cuts {
		warm.Cuts = append(warm.Cuts, new(lp.Row(cut)))
	}
	for _, p := range stored.PseudoCosts {
		warm.PseudoCosts = append(warm.PseudoCosts, search.PseudoCost{p[0], p[1]})
	}
	return &warm, nil
}

func putGob(store Store, value any) (Blob, error) {
	return put(store, func(w io.Writer) error { return gob.NewEncoder(w).Encode(value) })
}

func getGob(store Store, blob Blob, into any) error {
	r, err := Open(store, blob)
	if err != nil {
		return err
	}
	return gob.NewDecoder(r).Decode(into)
}
