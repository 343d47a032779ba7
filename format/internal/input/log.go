package input

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/problem"
)

// Log collects what a reader has to tell the user. Since it keeps the first error, a reader can go on after a bad cell and
// check Err once.
type Log struct {
	Notes       []string // the choices made in reading, such as "cost from 'Price'"
	Assumptions []problem.Assumption
	Err         error
}

// MostAssumptions is how many assumptions a log keeps. A file that needs more has been misread as a whole.
const MostAssumptions = 12

// Assume records a choice for which another reading would change the answer. The remedy is the flag that chooses that reading.
func (l *Log) Assume(remedy, format string, args ...any) {
	l.Adopt(problem.Assumption{Text: fmt.Sprintf(format, args...), Remedy: remedy})
}

// Adopt records assumptions that were made elsewhere, as in a side table.
func (l *Log) Adopt(assumptions ...problem.Assumption) {
	for _, a := range assumptions {
		if len(l.Assumptions) < MostAssumptions && !slices.Contains(l.Assumptions, a) {
			l.Assumptions = append(l.Assumptions, a)
		}
	}
}

// IsAssumedAbout reports whether some assumption already quotes a label, so that one oddity is not stated twice.
func (l *Log) IsAssumedAbout(label string) bool {
	return slices.ContainsFunc(l.Assumptions, func(a problem.Assumption) bool { return strings.Contains(a.Text, strconv.Quote(Header(label))) })
}

// AssumeIdle records that a flag has changed nothing, and why.
func (l *Log) AssumeIdle(flag, why string) {
	l.Assume("", "%s changes nothing, because %s.", flag, why)
}

// Fail records an error, unless there is one already. A nil error changes nothing.
func (l *Log) Fail(err error) { l.Err = cmp.Or(l.Err, err) }

// Note records a choice for the summary line.
func (l *Log) Note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}
