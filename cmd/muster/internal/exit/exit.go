// Package exit holds the errors that choose muster's exit status.
package exit

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// Status is an error that only sets the exit status. No message is printed for it.
type Status int

// The statuses other than 0.
const (
	Error      Status = 1
	Usage      Status = 2
	Infeasible Status = 3
	Unknown    Status = 4
	BadJobs    Status = 5   // submit --detailed-status: a file was not submitted or a job failed, which a retry would not mend
	Terminated Status = 143 // submit --wait got SIGTERM; shells report a signal as 128 plus its number
)

func (s Status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// UsageError is a fault in the command line or the settings.
type UsageError struct{ error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// StatusError is an error that is printed, and then ends the process with a status other than Error.
type StatusError struct {
	error
	Status Status
}

// With returns a StatusError.
func With(status Status, err error) error { return StatusError{err, status} }

// signalled is the cause of a context that a signal has ended.
type signalled struct{ os.Signal }

func (s signalled) Error() string { return s.String() + " signal received" }

func (signalled) Unwrap() error { return context.Canceled }

// OnSignal returns a context that ends on Ctrl-C or SIGTERM. A second signal ends the process at once.
func OnSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		first := <-signals
		signal.Stop(signals)
		cancel(signalled{first})
	}()
	return ctx
}

// WasTerminated reports whether SIGTERM, and not Ctrl-C, has ended a context from OnSignal.
func WasTerminated(ctx context.Context) bool {
	return errors.Is(context.Cause(ctx), signalled{syscall.SIGTERM})
}
