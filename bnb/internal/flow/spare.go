package flow

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// WithoutSpare drops members, in their order, while the rest leave no more than so much weight undone. It spares none
// whom kept names.
func WithoutSpare(m *model.Model, team []int32, kept func(i int32) bool, mostUndone int64) (rest []int32) {
	own := m.Among(team)
	scales, network, has := NewScales(own), New(own), slices.Repeat([]bool{true}, len(team))
	network.Become(func(int32) bool { return true })
	network.Fill()
	// Each unit that the flow loses weighs at least so much, which settles most members without weighing.
	lightest, missing, undone := slices.Min(append([]int64{mostUndone + 1}, scales.Weight...)), network.Missing(), scales.Undone(network.Has)
	for k, i := range team {
		if kept(i) {
			rest = append(rest, i)
			continue
		}
		network.Remove(int32(k))
		network.Fill()
		has[k] = false
		if float64(network.Missing()-missing)*float64(lightest) <= float64(mostUndone-undone) {
			if now := scales.Undone(func(k int32) bool { return has[k] }); now <= mostUndone {
				missing, undone = network.Missing(), now
				continue
			}
		}
		network.Add(int32(k))
		has[k], rest = true, append(rest, i)
	}
	return rest
}
