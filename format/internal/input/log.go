package input

import (
	"cmp"
	"fmt"
)

// Log collects what a reader has to tell the user. Since it keeps the first error, a reader can go on after a bad cell and
// check Err once.
type Log struct {
	Notes []string // the choices made in reading, such as "cost from 'Price'"
	Err   error
}

// Fail records an error, unless there is one already. A nil error changes nothing.
func (l *Log) Fail(err error) { l.Err = cmp.Or(l.Err, err) }

// Note records a choice for the summary line.
func (l *Log) Note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}
