// Package exit holds the errors that choose muster's exit status.
package exit

import "fmt"

// Status is an error that only sets the exit status.
type Status int

// The statuses other than 0.
const (
	Error      Status = 1
	Usage      Status = 2
	Infeasible Status = 3
	Unknown    Status = 4
)

func (s Status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// UsageError is a fault in the command line or the settings.
type UsageError struct{ error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }
