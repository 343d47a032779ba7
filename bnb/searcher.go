package engine

import (
	"github.com/muster/muster/internal/engine/search"
	"github.com/muster/muster/internal/tree"
)

// Slice is the work that a searcher does between looks at the world: a millisecond or two.
const Slice = 2_000_000

// Proof is a plan as the threads of one process search it.
type Proof struct {
	Parts    []*search.Part
	settings Settings
}

// NewProof returns the plan's parts, each with its first team.
func NewProof(plan *Plan, settings Settings) *Proof {
	proof := &Proof{settings: settings}
	for _, p := range plan.Parts {
		proof.Parts = append(proof.Parts, search.NewPart(p.Model, p.First, settings.Off))
	}
	return proof
}

// Offer verifies a team from elsewhere, and reports whether it is now its part's best.
func (p *Proof) Offer(team tree.Team) bool {
	return team.Part >= 0 && team.Part < len(p.Parts) && p.Parts[team.Part].Offer(team)
}

// Thread is one thread's searchers, of which only the last one used holds tableaux.
type Thread struct {
	*Proof
	stream    uint64
	searchers map[int]Searcher
	current   Searcher
}

// NewThread returns a thread. Threads of different streams try different teams.
func (p *Proof) NewThread(stream uint64) *Thread {
	return &Thread{Proof: p, stream: stream, searchers: map[int]Searcher{}}
}

// Searcher returns the thread's searcher for a part.
func (t *Thread) Searcher(part int) Searcher {
	s := t.searchers[part]
	if s == nil {
		s = t.settings.method().NewSearcher(t.Parts[part], t.settings.Seed, t.stream)
		t.searchers[part] = s
	}
	if t.current != nil && t.current != s {
		t.current.Rest()
	}
	t.current = s
	return s
}
