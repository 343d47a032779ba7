package bnb

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// Restart is a searcher's proposal to begin a part again in a smaller form. The book decides, and then every copy of the
// plan is extended by the restarts that it took, in their order.
type Restart struct {
	part      int
	reduction part.Reduction
}

// Restart returns, once, what the searcher proposes, or nil. It goes with the next report.
func (s *Searcher) Restart() *Restart {
	if r := s.current.Restart(); r != nil {
		return &Restart{s.part, *r}
	}
	return nil
}

// Entry returns a restart as the book takes it, if that has so many parts. It fails unless the restart's
// teams add up to one for the old part.
func (presolved *Presolved) Entry(r *Restart, parts int) (*tree.Restart, error) {
	entry, old := &tree.Restart{After: parts}, presolved.part(r.part)
	if old == nil {
		return nil, errUnverified
	}
	team, cost := slices.Clone(r.reduction.Chosen), int64(0)
	for k, p := range r.reduction.Parts {
		entry.Parts = append(entry.Parts, opened(p, entry.After+k))
		team, cost = append(team, model.Pick(p.Origin, p.Team)...), cost+p.Objective
	}
	if slices.ContainsFunc(team, func(i int32) bool { return i < 0 || i >= old.M() }) {
		return nil, errUnverified
	}
	entry.Chosen = r.chosen(old)
	if !old.Verify(tree.NewTeam(r.part, old.M(), team, entry.Chosen.Cost+cost)) {
		return nil, errUnverified
	}
	return entry, nil
}

func (r *Restart) chosen(old *numberedPart) tree.Team {
	return tree.NewTeam(r.part, old.M(), r.reduction.Chosen, old.CostOf(r.reduction.Chosen)+r.reduction.Undone)
}

// Extend adds the parts of the next restart that the book has taken. It fails as Entry does.
func (presolved *Presolved) Extend(r *Restart) error {
	if _, err := presolved.Entry(r, 0); err != nil {
		return err
	}
	presolved.mu.Lock()
	defer presolved.mu.Unlock()
	old := presolved.parts[r.part]
	old.retired.Store(new(r.chosen(old)))
	for _, p := range r.reduction.Parts {
		p.Origin = model.Pick(old.prepared.Origin, p.Origin)
		presolved.add(p)
	}
	return nil
}
