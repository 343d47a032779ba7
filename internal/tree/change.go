package tree

import (
	"slices"
	"sync"
)

// Change describes a team by how it differs from an earlier team of the same part. A book's best team only ever gets cheaper, so
// a cost is enough to name that earlier team.
type Change struct {
	Part int   `json:"part"`
	From int64 `json:"from"` // the cost of the earlier team
	Cost int64 `json:"cost"`
	Move
	Bits []byte `json:"bits,omitempty"` // all of the new team, in place of the move where that is shorter
}

// ChangeTo returns the change from the team to another.
func (t Team) ChangeTo(other Team) Change {
	c := Change{Part: other.Part, From: t.Cost, Cost: other.Cost, Move: t.MoveTo(other)}
	if whole := (Change{Part: c.Part, From: c.From, Cost: c.Cost, Bits: other.Bits}); whole.Bytes() <= c.Bytes() || len(t.Bits) != len(other.Bits) {
		return whole
	}
	return c
}

// Bytes returns about how long the change is as JSON.
func (c Change) Bytes() int { return 6*c.Size() + len(c.Bits)*4/3 }

// Changed returns the team that a change describes. ok is false if the change is a move from some other team.
func (t Team) Changed(c Change) (changed Team, ok bool) {
	if c.Bits != nil {
		return Team{c.Part, c.Cost, c.Bits}, true
	}
	if t.Part != c.Part || t.Cost != c.From || !t.Fits(c.Move) {
		return t, false
	}
	return t.After(c.Move, c.Cost), true
}

// Reflects reports whether a team has all the joiners of a move, and none of its leavers.
func (t Team) Reflects(m Move) bool {
	return !slices.ContainsFunc(m.Leaving, t.Has) && !slices.ContainsFunc(m.Joining, func(i int32) bool { return !t.Has(i) })
}

// Follower keeps a copy of a book's best teams, from changes that may be lost, repeated or late. Each team that it returns has
// been the book's at some time, and a later one is never dearer. It is safe for concurrent use, and the zero value is ready.
type Follower struct {
	mu    sync.Mutex
	teams map[int]Team // by part
	early []Change     // the latest changes that came before the team that they start from
}

// Team returns the copy of a part's best team. known is false if there is none.
func (f *Follower) Team(part int) (team Team, known bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	team, known = f.teams[part]
	return team, known
}

// Hear takes a change of the book's, and returns the part's team if that has become cheaper.
func (f *Follower) Hear(c Change) (team Team, advanced bool) {
	const mostEarly = 100
	f.mu.Lock()
	defer f.mu.Unlock()
	f.early = append(f.early[max(0, len(f.early)-mostEarly):], c)
	team, known := f.teams[c.Part]
	for k := 0; k < len(f.early); k++ {
		if next := f.early[k]; next.Part == c.Part && (!known || next.Cost < team.Cost) {
			if changed, ok := team.Changed(next); ok && (known || next.Bits != nil) {
				team, known, advanced, k = changed, true, true, -1
			}
		}
	}
	f.early = slices.DeleteFunc(f.early, func(old Change) bool { return known && old.Part == c.Part && old.Cost >= team.Cost })
	if advanced {
		if f.teams == nil {
			f.teams = map[int]Team{}
		}
		f.teams[c.Part] = team
	}
	return team, advanced
}

// Forget drops all teams, for when the book turns out not to have them, as after a backup has been restored.
func (f *Follower) Forget() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.teams, f.early = nil, nil
}
