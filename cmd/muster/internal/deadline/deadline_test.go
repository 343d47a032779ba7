package deadline

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestUntilIsTheNextSuchTime(t *testing.T) {
	now := time.Date(2030, 1, 31, 18, 0, 0, 0, time.FixedZone("", 3600))
	for value, want := range map[string]time.Duration{"06:00": 12 * time.Hour, "18:00": 24 * time.Hour, "18:30": 30 * time.Minute, "2030-01-31T18:00:00Z": time.Hour} {
		var got Flag
		if err := got.Parse(value, now); err != nil || got.Time.Sub(now) != want {
			t.Errorf("%s: got %v, %v", value, got.Time, err)
		}
	}
	for _, value := range []string{"6", "25:00", "2030-01-30T06:00"} {
		if new(Flag).Parse(value, now) == nil {
			t.Errorf("%s was accepted", value)
		}
	}
}
