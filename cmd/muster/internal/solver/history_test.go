package solver

import (
	"testing"
	"time"

	"github.com/muster/muster/bnb"
)

func TestALongHistoryIsThinnedAndKeepsItsEnds(t *testing.T) {
	const steps = 10_000
	var h history
	for k := range steps + 1 {
		h.add(bnb.Progress{Objective: steps, LowerBound: float64(k), Elapsed: time.Duration(k) * time.Second})
	}
	if marks := h.marks(); len(marks) > 128 || marks[0].LowerBound != 0 || marks[len(marks)-1].LowerBound != steps {
		t.Errorf("got %d marks, from %v to %v", len(marks), marks[0], marks[len(marks)-1])
	}
}
