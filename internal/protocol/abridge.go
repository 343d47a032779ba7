package protocol

import "github.com/muster/muster/internal/tree"

// Little changes from one sync to the next. On a slow link or in a large cluster, it pays to leave out what the other side has.

// Abridged returns a grant without what the sync that it answers shows the holder to have: the spec, the presolved job, its
// restarts, and the members of the best team if the holder follows its changes. Grant.After puts the first three back.
func (g Grant) Abridged(s Sync) Grant {
	if g.Presolved == nil || s.Job != g.Job || s.Fingerprint != FingerprintOf(g.Presolved, g.Restarts) {
		return g
	}
	g.AsBefore, g.Spec, g.Presolved, g.Restarts = true, Spec{}, nil, nil
	g.Subtree, g.Lent = tree.Subtree{}, append(tree.Packed{g.Subtree}, g.Lent...)
	if s.Follows && s.Report != nil && s.Report.Team.Part == g.Team.Part {
		g.Team.Bits = nil
	}
	return g
}

// After completes an abridged grant from the holder's previous grant. The team's members stay left out.
func (g Grant) After(previous Grant) Grant {
	if g.AsBefore && len(g.Lent) > 0 {
		g.Subtree, g.Lent = g.Lent[0], g.Lent[1:]
		g.Spec, g.Presolved, g.Restarts = previous.Spec, previous.Presolved, previous.Restarts
	}
	return g
}

// Abridged returns a sync without the members of its team, if the ledger is known to have a team that is as good. g is the
// holder's last grant, and recorded is its copy of the ledger's teams. If that copy has fallen behind the grant, a broadcast was
// lost, and the sync asks for the whole team.
func (s Sync) Abridged(g Grant, recorded *tree.Follower) Sync {
	if s.Report == nil || s.Report.Team.Part != g.Team.Part {
		return s
	}
	onRecord := g.Team.Cost
	if team, known := recorded.Team(g.Team.Part); known && team.Cost <= onRecord {
		s.Follows, onRecord = true, team.Cost
	}
	if s.Report.Team.Cost >= onRecord {
		s.Report = new(*s.Report)
		s.Report.Team.Bits = nil
	}
	return s
}
