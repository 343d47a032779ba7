package bnb

import (
	"encoding/gob"
	"io"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Presolved jobs, restarts and warm starts are stored in gob, which goes by field names. The types below fix those names, so
// that the engine's own names may change. Never rename a field here.
type (
	storedPresolved struct {
		Infeasible           bool
		Paid                 int
		Missing, Base, Nodes int64
		Chosen               []int32
		Parts                []storedPart
		Tally                tree.Tally
		Sequel               *firstSearch // set if this is a job's second search
		Kinds                bool         // identical performers are searched as one kind; format 1 took them one by one in its subtrees and cuts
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

func storePart(p part.Prepared) storedPart {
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

func loadParts(stored []storedPart) (parts []part.Prepared) {
	for _, p := range stored {
		m := &model.Model{
			Cost: p.Cost, Capacity: p.Capacity, Need: p.Need, Share: p.Share, Required: p.Required,
			Tasks: model.Lists{Start: p.Start, Items: p.Tasks},
			Terms: model.Terms{Weight: p.Weight, MinimisesUndone: p.MinimisesUndone, MostUndone: p.MostUndone},
		}
		for _, l := range p.Limits {
			m.Limits = append(m.Limits, model.Limit(l))
		}
		prepared := part.Prepare(presolve.Part{Model: m.Index(), Origin: p.Origin}, p.Team, p.Bound)
		prepared.Cuts = loadCuts(p.Cuts)
		parts = append(parts, prepared)
	}
	return parts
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

// Encode writes the presolved job as it was before any search.
func (presolved *Presolved) Encode(w io.Writer) error {
	stored := storedPresolved{Infeasible: presolved.infeasible, Missing: presolved.missing, Paid: presolved.paid, Base: presolved.base, Nodes: presolved.nodes, Chosen: presolved.chosen, Tally: presolved.tally, Sequel: presolved.first, Kinds: true}
	for k := range presolved.firstParts {
		stored.Parts = append(stored.Parts, storePart(presolved.part(k).prepared))
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodePresolved reads what [Presolved.Encode] wrote. The presolved job is searched under the given settings.
func DecodePresolved(r io.Reader, settings Settings) (*Presolved, error) {
	var stored storedPresolved
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	if !stored.Kinds {
		settings.Off |= technique.Kinds
	}
	presolved := &Presolved{settings: settings, infeasible: stored.Infeasible, missing: stored.Missing, paid: stored.Paid, base: stored.Base, nodes: stored.Nodes, tally: stored.Tally, first: stored.Sequel}
	presolved.begin(part.Reduction{Chosen: stored.Chosen, Parts: loadParts(stored.Parts)})
	return presolved, nil
}

// Encode writes the restart.
func (r *Restart) Encode(w io.Writer) error {
	stored := storedRestart{Part: r.part, Chosen: r.reduction.Chosen, Undone: r.reduction.Undone}
	for _, p := range r.reduction.Parts {
		stored.Parts = append(stored.Parts, storePart(p))
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodeRestart reads what [Restart.Encode] wrote.
func DecodeRestart(r io.Reader) (*Restart, error) {
	var stored storedRestart
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return nil, err
	}
	return &Restart{stored.Part, part.Reduction{Chosen: stored.Chosen, Parts: loadParts(stored.Parts), Undone: stored.Undone}}, nil
}

// IsWarm reports whether a part has a warm start: the cuts and pseudo-costs that were found at its root. With those, a searcher
// can begin anywhere in the tree without doing the root's work again.
func (presolved *Presolved) IsWarm(number int) bool { return presolved.part(number).Warm() != nil }

// EncodeWarm writes a part's warm start. The part must have one.
func (presolved *Presolved) EncodeWarm(w io.Writer, number int) error {
	warm := presolved.part(number).Warm()
	stored := storedWarm{Cuts: storeCuts(warm.Cuts)}
	for _, p := range warm.PseudoCosts {
		stored.PseudoCosts = append(stored.PseudoCosts, [2]storedPseudoCost{p[0], p[1]})
	}
	return gob.NewEncoder(w).Encode(stored)
}

// DecodeWarm gives a part the warm start that EncodeWarm wrote.
func (presolved *Presolved) DecodeWarm(r io.Reader, number int) error {
	var stored storedWarm
	if err := gob.NewDecoder(r).Decode(&stored); err != nil {
		return err
	}
	warm := part.WarmStart{Cuts: loadCuts(stored.Cuts)}
	for _, p := range stored.PseudoCosts {
		warm.PseudoCosts = append(warm.PseudoCosts, part.PseudoCost{p[0], p[1]})
	}
	presolved.part(number).SetWarm(&warm)
	return nil
}
