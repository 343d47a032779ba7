package flow

import (
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Levels yields, after Undone, nested sets of tasks, each with the step in price that it stands for. The steps times what
// Hall's condition lacks in each set add up to the undone weight.
func (s *Scales) Levels() iter.Seq2[[]int32, int64] {
	return func(yield func([]int32, int64) bool) {
		below := 0.0
		for _, price := range slices.Compact(slices.Sorted(slices.Values(s.Price))) {
			if price > 0 && !yield(slices.DeleteFunc(model.UpTo(s.N()), func(j int32) bool { return s.Price[j] < price }), int64(price-below)) {
				return
			}
			below = price
		}
	}
}
