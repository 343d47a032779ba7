// Package deadline is the value of the flag --until.
package deadline

import (
	"fmt"
	"time"
)

// Help is the flag's line in a command's help.
const Help = "stop at this local time, as in 06:00 (its next occurrence) or 2030-01-31T06:00"

// Flag takes a time of day, or a date with a time.
type Flag struct {
	Time      time.Time // for a time of day, its next occurrence; zero if the flag is not given
	Read      time.Time // when the flag was read
	Passed    bool      // Time was already in the past when the flag was read
	AllowPast bool      // a time in the past is no error

	text  string
	clock *time.Time // the hour, minute and second, if only those were given
}

// Type is part of pflag.Value.
func (*Flag) Type() string { return "time" }

// String returns the deadline as it was given.
func (d *Flag) String() string { return d.text }

// Set is part of pflag.Value.
func (d *Flag) Set(value string) error { return d.Parse(value, time.Now()) }

// Parse reads a deadline in the time zone of now.
func (d *Flag) Parse(value string, now time.Time) error {
	*d = Flag{AllowPast: d.AllowPast, Time: now, Read: now, text: value}
	for _, layout := range []string{"15:04", "15:04:05"} {
		if clock, err := time.Parse(layout, value); err == nil {
			d.clock = &clock
			d.Time = d.After(now)
			return nil
		}
	}
	// The last layout is how a YAML timestamp prints.
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02 15:04", "2006-01-02 15:04:05 -0700 MST"} {
		if t, err := time.ParseInLocation(layout, value, now.Location()); err == nil {
			if d.Time, d.Passed = t, !t.After(now); d.Passed && !d.AllowPast {
				return fmt.Errorf("%s has passed", value)
			}
			return nil
		}
	}
	return fmt.Errorf("%q is not a time such as 06:00 or 2030-01-31T06:00", value)
}

// Daily reports whether the deadline is a time of day, which comes again every day.
func (d *Flag) Daily() bool { return d.clock != nil }

// After returns the deadline of a command that began at the given moment. For a time of day, that is its next occurrence.
func (d *Flag) After(began time.Time) time.Time {
	if !d.Daily() {
		return d.Time
	}
	began = began.In(d.Time.Location())
	for day := began.Day(); ; day++ { // by the calendar, since a day may have 23 or 25 hours
		if t := time.Date(began.Year(), began.Month(), day, d.clock.Hour(), d.clock.Minute(), d.clock.Second(), 0, began.Location()); t.After(began) {
			return t
		}
	}
}

// Fix turns a time of day into one of its occurrences, as if that date had been given.
func (d *Flag) Fix(occurrence, now time.Time) {
	d.Time, d.Read, d.Passed, d.clock = occurrence.In(now.Location()), now, !occurrence.After(now), nil
}
