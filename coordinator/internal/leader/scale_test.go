package leader

import (
	"testing"
	"time"
)

func TestDemandFallsLateButEndsAtOnce(t *testing.T) {
	var d damper
	for _, c := range []struct{ second, demand, want int }{{0, 2, 2}, {1, 9, 9}, {2, 3, 9}, {30, 1, 9}, {31, 1, 3}, {99, 5, 5}, {100, 0, 0}, {101, 1, 1}} {
		if got := d.damp(c.demand, time.Unix(int64(1e9+c.second), 0)); got != c.want {
			t.Errorf("second %d: got %d, want %d", c.second, got, c.want)
		}
	}
}
