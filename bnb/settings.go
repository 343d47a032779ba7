package bnb

import (
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Settings are the choices that all searchers of a job share. A cluster stores them as protocol.Settings, so a new field must
// be added there too.
type Settings struct {
	Seed  uint64        `json:"seed,omitempty"`
	Gap   float64       `json:"gap,omitempty"` // stop once the bound is within this share of the team
	Off   technique.Set `json:"off,omitempty"`
	Stats bool          `json:"stats,omitempty"` // count what each technique does
	// Target, if set, stops the search once it is known whether the objective can be that low.
	Target *int64 `json:"target,omitempty"`

	first  *firstSearch // set for the second search, which starts from the first search's team in Start
	effort int64        // if above 0, the threads of Solve stop after so much work

	Method search.Method `json:"-"` // nil for the default
	Start  []int32       `json:"-"` // a team to begin with; it need not be able to do all the work
}

// Met reports whether a search has come as far as the gap or the target asks. Without either, that is a complete proof.
func (s Settings) Met(sum tree.Summary) bool { return s.stopRule().Met(sum) }

// stopRule is empty for a second search: the gap and the target are about the objective, and that search counts newcomers.
func (s Settings) stopRule() tree.StopRule {
	if s.first != nil {
		return tree.StopRule{}
	}
	return tree.StopRule{Gap: s.Gap, Target: s.Target}
}

func (s Settings) method() search.Method {
	if s.Method == nil {
		return search.Auto{}
	}
	return s.Method
}
