package lower

import (
	"slices"

	"github.com/muster/muster/problem"
)

func newcomers(in *problem.Instance) []int64 {
	isNew := make([]int64, len(in.Performers))
	if in.Keep == nil {
		return isNew
	}
	was := map[string]bool{}
	for _, member := range in.Keep {
		was[member.Performer] = true
	}
	for i, p := range in.Performers {
		if !was[p.Name] {
			isNew[i] = 1
		}
	}
	return isNew
}

// CanReplace reports whether performer a can take b's place without raising the team's cost, its spending under any limit, or
// its number of newcomers.
func (m *Whole) CanReplace(a, b int32) bool {
	return m.Cost[a] <= m.Cost[b] && m.SpendsNoMore(a, b) && m.Newcomer[a] <= m.Newcomer[b]
}

// FewestNewcomers returns the model for the second search of --keep. It minimises the newcomers, among the teams whose
// objective in this model is at most the given one, required performers included.
func (m *Whole) FewestNewcomers(objective int64) *Whole {
	copied := *m.Model
	second := &Whole{Model: &copied, Instance: m.Instance, Prices: m.Prices, Places: m.Places}
	second.Cost, second.Required, second.Limits = slices.Clone(m.Newcomer), make([]bool, m.M()), nil
	for i, p := range m.Instance.Performers {
		if second.Required[i] = p.Required; p.Required {
			second.Cost[i] = 0
		}
	}
	if m.MinimisesUndone {
		second.MinimisesUndone, second.MostUndone = false, objective
		second.limitTeam()
	} else {
		second.addLimit(m.Prices, objective)
	}
	return second
}
