package bnb

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// Restart is a searcher's proposal to search a part again from its root, in a smaller form, once many of its performers are
// known to be in or out. The book accepts or refuses it. Every copy of the presolved job is then extended by the accepted
// restarts, in their order.
type Restart struct {
	part      int
	reduction part.Reduction
}

// Restart returns the restart that the searcher proposes, or nil. It returns each proposal only once, and the caller sends that
// with the searcher's next report.
func (s *Searcher) Restart() *Restart {
	if r := s.current.Restart(); r != nil {
		return &Restart{s.part, *r}
	}
	return nil
}

// Entry verifies a restart, and returns it in the form that a book takes. parts is the number of parts that the book has now.
// Entry fails unless the restart's chosen performers and its new parts' teams together are a team for the old part.
func (presolved *Presolved) Entry(r *Restart, parts int) (*tree.Restart, error) {
	entry, old := &tree.Restart{After: parts, MayLag: true}, presolved.part(r.part)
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

// chosen returns the performers that the restart puts in the team for sure, as a team of the old part.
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
	proposed := r.chosen(old).Cost
	for _, p := range r.reduction.Parts {
		proposed += p.Objective
	}
	for _, p := range r.reduction.Parts {
		// The old part's team may have improved since the restart was proposed. Each new part takes its share of that team if it can.
		best := old.Best()
		share := slices.DeleteFunc(model.UpTo(p.M()), func(i int32) bool { return !best.Has(p.Origin[i]) && !p.Required[i] })
		p.Origin = model.Pick(old.prepared.Origin, p.Origin)
		if presolved.add(p); best.Cost < proposed {
			presolved.parts[len(presolved.parts)-1].OfferMembers(share)
		}
	}
	return nil
}
