package protocol

import "github.com/muster/muster/internal/tree"

// Little changes from one sync to the next. On a slow link or in a large cluster, it pays to leave out what the other side has.

// Abridged returns a grant without what the sync that it answers shows the holder to have: the spec, the presolved job, its
// restarts, and the members of a team that is no better than the holder's. Grant.After puts the first three back.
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

// After completes an abridged grant from the holder's previous grant. The team's members stay left out, since the holder has a
// team that is as good.
func (g Grant) After(previous Grant) Grant {
	if g.AsBefore && len(g.Lent) > 0 {
		g.Subtree, g.Lent = g.Lent[0], g.Lent[1:]
		g.Spec, g.Presolved, g.Restarts = previous.Spec, previous.Presolved, previous.Restarts
	}
	return g
}

// Abridged returns a sync without the members of its team, if that team is no better than the one in the holder's last grant.
func (s Sync) Abridged(g Grant) Sync {
	if s.Report != nil && s.Report.Team.Part == g.Team.Part && s.Report.Team.Cost >= g.Team.Cost {
		s.Report = new(*s.Report)
		s.Report.Team.Bits = nil
	}
	return s
}
