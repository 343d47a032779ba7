package settings

import (
	"fmt"
	"time"
)

// UntilHelp describes a Deadline.
const UntilHelp = "stop at this local time, as in 06:00 (its next occurrence) or 2030-01-31T06:00"

// Deadline is a flag that takes a time in the future.
type Deadline struct{ *time.Time }

// Type is part of pflag.Value.
func (Deadline) Type() string { return "time" }

func (Deadline) String() string { return "" }

// Set is part of pflag.Value.
func (d Deadline) Set(value string) (err error) {
	*d.Time, err = parseDeadline(value, time.Now())
	return err
}

func parseDeadline(value string, now time.Time) (time.Time, error) {
	for _, layout := range []string{"15:04", "15:04:05"} {
		if clock, err := time.Parse(layout, value); err == nil {
			for day := now.Day(); ; day++ { // by the calendar, since a day may have 23 or 25 hours
				if t := time.Date(now.Year(), now.Month(), day, clock.Hour(), clock.Minute(), clock.Second(), 0, now.Location()); t.After(now) {
					return t, nil
				}
			}
		}
	}
	// The last is how a YAML timestamp prints.
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02 15:04", "2006-01-02 15:04:05 -0700 MST"} {
		if t, err := time.ParseInLocation(layout, value, now.Location()); err == nil && t.After(now) {
			return t, nil
		} else if err == nil {
			return t, fmt.Errorf("%s has passed", value)
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 06:00 or 2030-01-31T06:00", value)
}
