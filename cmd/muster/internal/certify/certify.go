// Package certify is what --certificate adds to a command: its usage errors, its messages and its exit status.
// Package bnb/certificate/folder does the work.
package certify

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/bnb/certificate/folder"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Request is what the flags ask for.
type Request struct {
	Console   files.Console
	Dir       string // empty if no certificate is wanted
	TimeLimit time.Duration
	Megabytes int64
	Quiet     bool // do not say what the certificate proves

	folder *folder.Folder // open from Check until After returns
}

// Check refuses, before the search, a question that cannot be certified or a folder that cannot be written or is in use.
// It makes the folder and locks it.
func (r *Request) Check(q problem.Question, inputs ...string) (err error) {
	switch err := certificate.Covers(q); {
	case r.Dir == "":
		return nil
	case err != nil:
		return exit.Usagef("--certificate: %w", err)
	case r.TimeLimit < 0:
		return exit.Usagef("--certificate-time-limit is %v; use a positive duration", r.TimeLimit)
	case r.Megabytes < 1:
		return exit.Usagef("--certificate-max-mb is %d; use 1 or more", r.Megabytes)
	}
	for _, input := range inputs {
		for _, path := range folder.Files(r.Dir) {
			if files.Same(input, path) {
				return exit.Usagef("--certificate %s would overwrite the input %s; choose another folder", files.Name(r.Dir), filepath.Base(path))
			}
		}
	}
	if r.folder, err = folder.Open(r.Dir); err == nil && !r.folder.Locked() {
		r.say("The file system of %s has no locks. Let no other command write a certificate there meanwhile.", files.Name(r.Dir))
	}
	return err
}

// After calls write if a certificate is wanted. Its argument delivered is what writing the result returned: nil, an exit
// status, or an error that rules out a certificate. After returns delivered too, unless write fails.
func (r *Request) After(delivered error, write func() error) error {
	if r.folder != nil {
		defer r.folder.Close()
	}
	status, onlyStatus := errors.AsType[exit.Status](delivered)
	switch {
	case r.Dir == "" || delivered != nil && !onlyStatus:
		return delivered
	case status == exit.Unknown:
		r.say("No certificate: there is no team yet, and no proof that there is none.")
		return delivered
	}
	if err := write(); err != nil {
		return fmt.Errorf("no certificate: %w", err)
	}
	return delivered
}

// Write certifies a result.
func (r *Request) Write(ctx context.Context, in *problem.Instance, result *problem.Result, crew certificate.Crew, display *show.Display) error {
	if ctx.Err() != nil { // the interrupt was for the search, and a second one ends the process
		ctx = context.WithoutCancel(ctx)
	}
	var meter *show.Meter
	claim, size, err := r.folder.Write(ctx, in, result, folder.Options{
		Crew: crew, TimeLimit: r.TimeLimit, MaxBytes: min(r.Megabytes, 1<<40) << 20,
		Started: func(resumed int64) {
			if resumed > 0 {
				display.Note("resuming the certificate in %s, which has %s", files.Name(r.Dir), show.Bytes(resumed))
			}
			meter = display.Certifying(result.LowerBound)
		},
		Progress: func(closed float64, size int64) { meter.Set(closed, size) },
	})
	if meter != nil {
		meter.Stop()
	}
	if err != nil {
		return err
	}
	if !r.Quiet {
		r.say("Certificate in %s (%s): %s. Check it with muster verify.", files.Name(r.Dir), show.Bytes(size), claim)
	}
	if claim.Lower != nil && *claim.Lower < result.LowerBound {
		r.say("The certified bound is %s, and the search reported %s. A longer --certificate-time-limit may raise it.",
			decimal.String(*claim.Lower), decimal.String(result.LowerBound))
	}
	return nil
}

func (r *Request) say(format string, args ...any) {
	fmt.Fprintf(r.Console.ErrOrStderr(), format+"\n", args...)
}
