package bnb

import (
	"encoding/gob"
	"io"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Plans, restarts and warm starts are stored in gob, which goes by field names. The types below fix those names, so
// that the engine's own may change.
type (
	storedPlan struct {
		Infeasible           bool
		Missing, Base, Nodes int64
		Chosen               []int32
		Parts                []storedPart
		Tally                tree.Tally
		Sequel               *sequel
		Kinds                bool // false before format 2, whose subtrees and cuts take identical performers one by one
	}
	storedRestart struct {
		Part   int
		Chosen []int32
		Parts  []storedPart
		Undone int64
	}
	storedPart struct {
		Cost, Capacity, Need, Share []int64
		Required                    []bool
		Start, Tasks, Origin, Team  []int32
		Bound                       int64
		Cuts                        []storedCut

		Limits          []storedLimit
		Weight          []int64
		MinimisesUndone bool
		MostUndone      int64
	}
	storedLimit struct {
		Spend []int64
		Most  int64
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

func storePiece(p search.Piece) storedPart {
	var limits []storedLimit
	for _, l := range p.Limits {
		limits = append(limits, storedLimit(l))
	}
	return storedPart{
		Limits: limits, Weight: p.Weight, MinimisesUndone: p.MinimisesUndone, MostUndone: p.MostUndone,
		Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
		Start: p.Tasks.Start, Tasks: p.Tasks.Items, Origin: p.Origin, Team: p.Team, Bound: p.Bound, Cuts: storeCuts(p.Cuts),
	}
}

func loadPieces(stored []storedPart) (pieces []search.Piece) {
	for _, p := range stored {
		m := &model.Model{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Tasks: model.Lists{Start: p.Start, Items: p.Tasks},
			Terms: model.Terms{Weight: p.Weight, MinimisesUndone: p.MinimisesUndone, MostUndone: p.MostUndone},
		}
		for _, l := range p.Limits {
			m.Limits = append(m.Limits, model.Limit(l))
		}
		piece := search.NewPiece(presolve.Part{Model: m.Index(), Origin: p.Origin}, p.Team, p.Bound)
		piece.Cuts = loadCuts(p.Cuts)
		pieces = append(pieces, piece)
	}
	return pieces
}

func storeCuts(cuts []*lp.Row) (stored []storedCut) {
	for _, cut := range cuts {
		stored = append(stored, storedCut{cut.Performers, cut.Weights, cut.Need})
	}
	return stored
}

func loadCuts(stored []storedCut) (cuts []*lp.Row) {
	for _, cut := range stored {
		cuts = append(cuts, &lp.Row{Performers: cut.Performers, Weights: cut.Weights, Need: cut.Need})
	}
	return cuts
}

// Encode writes the plan as it was before any search.
func (plan *Plan) Encode(w io.Writer) error {
	stored := storedPlan{Infeasible: plan.infeasible, Missing: plan.missing, Base: plan.base, Nodes: plan.nodes, Chosen: plan.chosen, Tally: plan.tally, Sequel: plan.sequel, Kinds: true}
	for k := range plan.prepared {
		stored.Parts = append(stored.Parts, storePiece(plan.part(k).piece))
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodePlan reads what Encode wrote. The plan is searched under the given settings.
func DecodePlan(r io.Reader, settings Settings) (*Plan, error) {
	var stored storedPlan
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	if !stored.Kinds {
		settings.Off |= technique.Kinds
	}
	plan := &Plan{settings: settings, infeasible: stored.Infeasible, missing: stored.Missing, base: stored.Base, nodes: stored.Nodes, tally: stored.Tally, sequel: stored.Sequel}
	plan.begin(search.Reduction{Chosen: stored.Chosen, Pieces: loadPieces(stored.Parts)})
	return plan, nil
}

// Encode writes the restart.
func (r *Restart) Encode(w io.Writer) error {
	stored := storedRestart{Part: r.part, Chosen: r.reduction.Chosen, Undone: r.reduction.Undone}
	for _, p := range r.reduction.Pieces {
		stored.Parts = append(stored.Parts, storePiece(p))
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodeRestart reads what Encode wrote.
func DecodeRestart(r io.Reader) (*Restart, error) {
	var stored storedRestart
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	return &Restart{stored.Part, search.Reduction{Chosen: stored.Chosen, Pieces: loadPieces(stored.Parts), Undone: stored.Undone}}, nil
}

// IsWarm reports whether the plan knows what a part's root has to teach, so that searchers need not learn it again.
func (plan *Plan) IsWarm(part int) bool { return plan.part(part).Warm() != nil }

// EncodeWarm writes what the root of a warm part taught.
func (plan *Plan) EncodeWarm(w io.Writer, part int) error {
	warm := plan.part(part).Warm()
	stored := storedWarm{Cuts: storeCuts(warm.Cuts)}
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
	warm := search.Warm{Cuts: loadCuts(stored.Cuts)}
	for _, p := range stored.PseudoCosts {
		warm.PseudoCosts = append(warm.PseudoCosts, search.PseudoCost{p[0], p[1]})
	}
	plan.part(part).SetWarm(&warm)
	return nil
}
