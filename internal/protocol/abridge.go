package protocol

import "github.com/muster/muster/internal/tree"

// Most syncs change little, and on a slow link or in a large cluster it pays not to repeat the rest.

// Abridged returns the answer to a sync without what its holder has shown to have.
func (g Grant) Abridged(s Sync) Grant {
	if g.Presolved == nil || s.Job != g.Job || s.Fingerprint != FingerprintOf(g.Presolved, g.Restarts) {
		return g
	}
	g.AsBefore, g.Spec, g.Presolved, g.Restarts = true, Spec{}, nil, nil
	g.Subtree, g.Lent = tree.Subtree{}, append(tree.Packed{g.Subtree}, g.Lent...)
	if r := s.Report; r != nil && r.Team.Part == g.Team.Part && r.Team.Cost <= g.Team.Cost {
		g.Team.Bits = nil
	}
	return g
}

// After completes a grant from the holder's previous one. Its team may stay without members, if the holder has as good a one.
func (g Grant) After(previous Grant) Grant {
	if g.AsBefore && len(g.Lent) > 0 {
		g.Subtree, g.Lent = g.Lent[0], g.Lent[1:]
		g.Spec, g.Presolved, g.Restarts = previous.Spec, previous.Presolved, previous.Restarts
	}
	return g
}

// Abridged returns a sync without the members of a team that is no better than the one on record in its grant.
func (s Sync) Abridged(g Grant) Sync {
	if s.Report != nil && s.Report.Team.Part == g.Team.Part && s.Report.Team.Cost >= g.Team.Cost {
		s.Report = new(*s.Report)
		s.Report.Team.Bits = nil
	}
	return s
}
