package bnb

import (
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Settings are the choices that all searchers of a job share. Their JSON form is stored.
type Settings struct {
	Seed  uint64        `json:"seed,omitempty"`
	Gap   float64       `json:"gap,omitempty"` // stop once the bound is within this share of the team
	Off   technique.Set `json:"off,omitempty"`
	Stats bool          `json:"stats,omitempty"` // count what each technique does
	// Target, if set, stops the search once it is known whether the objective can be that low.
	Target *int64 `json:"target,omitempty"`

	first  *firstSearch // if set, it is the search for the fewest newcomers, from the team that Start gives
	effort int64        // if above 0, the most work for threads

	Method search.Method `json:"-"` // nil for the default
	Start  []int32       `json:"-"` // a team to begin with, whole or not
}

// sequel is what the first search of a job with a plan to keep has left to the second.
type firstSearch struct {
	Objective int64
	Bound     int64
	Missing   int64 // units that no team can assign
}

// Met reports whether a search has come as far as was asked.
func (s Settings) Met(sum tree.Summary) bool {
	if s.Target != nil && s.first == nil {
		return sum.Cost <= *s.Target || sum.Bound > *s.Target
	}
	return sum.Cost == sum.Bound || s.first == nil && sum.WithinGap(s.Gap)
}

func (s Settings) method() search.Method {
	if s.Method == nil {
		return search.Auto{}
	}
	return s.Method
}
