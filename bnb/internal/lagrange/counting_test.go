package lagrange

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

func TestCountingIsBelowTheOptimumAndSeesThroughAFreePerformer(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		if c := enginetest.AllWork(t); c.RoundUp(Counting(c.Model)) > c.Optimum() {
			t.Fatalf("the bound is %v, and the optimum is %d", Counting(c.Model), c.Optimum())
		}
	})
	// Nine units, of which the free performer takes two, need four of the others.
	m := &model.Model{Cost: []int64{0, 1, 1, 1, 1, 1}, Capacity: []int64{2, 2, 2, 2, 2, 2}, Need: []int64{9}, Share: []int64{9}}
	m.Tasks = model.Lists{Start: model.UpTo(7), Items: make([]int32, 6)}
	if m.Index(); m.RoundUp(Counting(m)) != 4 || Floor(m) != 0 {
		t.Errorf("counting gives %v, and the floor is %v", Counting(m), Floor(m))
	}
}
