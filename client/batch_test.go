package client

import (
	"testing"
	"time"
	_ "time/tzdata"
)

// berlin returns a time in March 2030. On the 31st the clocks there go forward at 02:00.
func berlin(day, hour int) time.Time {
	zone, _ := time.LoadLocation("Europe/Berlin")
	return time.Date(2030, time.March, day, hour, 0, 0, 0, zone)
}

func TestADailyScheduleNeverCollectsInsteadOfSolving(t *testing.T) {
	for day := 28; day <= 32; day++ {
		for hour := range 24 {
			submitted := berlin(day, hour).Add(30 * time.Minute) // the first run was late
			deadline := berlin(day, 6)
			if !deadline.After(submitted) {
				deadline = berlin(day+1, 6)
			}
			if new(Batch).isMorningAfter(submitted, deadline, berlin(day+1, hour)) && berlin(day, hour).Hour() == hour { // one day has no 02:00
				t.Errorf("the run of %v is collected a day later", submitted)
			}
		}
	}
}

func TestOnlyTheMorningAfterCollects(t *testing.T) {
	deadline := berlin(11, 6)
	for name, c := range map[string]struct {
		job, others, now time.Time // when the job, and the rest of its batch, were submitted
		collects         bool
	}{
		"the morning":                            {berlin(10, 18), berlin(10, 18), berlin(11, 9), true},
		"the afternoon":                          {berlin(10, 18), berlin(10, 18), berlin(11, 15), true},
		"the evening after a late start":         {berlin(10, 23), berlin(10, 23), berlin(11, 18), false},
		"the morning, for a file added early":    {berlin(10, 7), berlin(10, 18), berlin(11, 9), true},
		"the next run, for a file added at 3:00": {berlin(11, 3), berlin(10, 17), berlin(11, 17), false},
	} {
		b := Batch{earlier: map[string][]Status{
			"a": {{Submitted: c.job, Until: deadline}}, "b": {{Submitted: c.others, Until: deadline}}, "c": {{Submitted: c.others, Until: deadline}},
		}, Names: []string{"a", "b", "c"}}
		if b.isMorningAfter(c.job, deadline, c.now) != c.collects {
			t.Errorf("%s: want collecting to be %v", name, c.collects)
		}
	}
}
