package bnb

import (
	"encoding/gob"
	"io"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/search"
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

// Encode writes the plan as it was before any search.
func (plan *Plan) Encode(w io.Writer) error {
	stored := storedPlan{Infeasible: plan.infeasible, Missing: plan.missing, Base: plan.base, Nodes: plan.nodes, Chosen: plan.chosen}
	for _, p := range plan.parts {
		stored.Parts = append(stored.Parts, storedPart{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Start: p.Tasks.Start, Tasks: p.Tasks.Items, Origin: p.origin, Team: p.first.Members(), Bound: p.bound,
		})
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodePlan reads what Encode wrote. The plan is searched under the given settings.
func DecodePlan(r io.Reader, settings Settings) (*Plan, error) {
	var stored storedPlan
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	plan := &Plan{settings: settings, infeasible: stored.Infeasible, missing: stored.Missing, base: stored.Base, nodes: stored.Nodes, chosen: stored.Chosen}
	for _, p := range stored.Parts {
		m := &model.Model{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Tasks: model.Lists{Start: p.Start, Items: p.Tasks},
		}
		plan.add(presolve.Part{Model: m.Index(), Origin: p.Origin}, p.Team, p.Bound)
	}
	return plan, nil
}

// IsWarm reports whether the plan knows what a part's root has to teach, so that searchers need not learn it again.
func (plan *Plan) IsWarm(part int) bool { return plan.parts[part].Warm() != nil }

// EncodeWarm writes what the root of a warm part taught.
func (plan *Plan) EncodeWarm(w io.Writer, part int) error {
	var stored storedWarm
	warm := plan.parts[part].Warm()
	for _, cut := range warm.Cuts {
		stored.Cuts = append(stored.Cuts, storedCut(*cut))
	}
	for _, p := range warm.PseudoCosts {
		stored.PseudoCosts = append(stored.PseudoCosts, [2]storedPseudoCost{p[0], p[1]})
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodeWarm makes a part warm with what EncodeWarm wrote.
func (plan *Plan) DecodeWarm(r io.Reader, part int) error {
	var stored storedWarm
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return err
	}
	var warm search.Warm
	for _, cut := range stored.Cuts {
		warm.Cuts = append(warm.Cuts, new(lp.Row(cut)))
	}
	for _, p := range stored.PseudoCosts {
		warm.PseudoCosts = append(warm.PseudoCosts, search.PseudoCost{p[0], p[1]})
	}
	plan.parts[part].SetWarm(&warm)
	return nil
}
