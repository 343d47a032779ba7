package bnb

import (
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
)

// Settings are the choices that all searchers of a job share. Their JSON form is stored.
type Settings struct {
	Seed  uint64        `json:"seed,omitempty"`
	Gap   float64       `json:"gap,omitempty"` // stop once the bound is within this share of the team
	Off   technique.Set `json:"off,omitempty"`
	Stats bool          `json:"stats,omitempty"` // count what each technique does

	Method search.Method `json:"-"` // nil for the default
	Start  []int32       `json:"-"` // a team to begin with, whole or not
}

func (s Settings) method() search.Method {
	if s.Method == nil {
		return search.Auto{}
	}
	return s.Method
}
