// Package certify keeps a certificate's folder: it writes the model and the proof there, resumes them, and has VeriPB check them.
package certify

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Request holds the flags that ask for a certificate.
type Request struct {
	cmd       *cobra.Command
	Dir       string // empty if none is wanted
	timeLimit time.Duration
	megabytes int64
	lock      *flock.Flock // on Dir, from Check until After returns
}

// AddRequest adds the flags to a command.
func AddRequest(cmd *cobra.Command) *Request {
	r, flags := &Request{cmd: cmd}, cmd.Flags()
	flags.StringVar(&r.Dir, "certificate", "", "afterwards, write a model and a proof for the checker VeriPB to this `folder`")
	flags.DurationVar(&r.timeLimit, "certificate-time-limit", 0, "then settle for the bound certified so far (default: none, or after a stopped search twice its time)")
	flags.Int64Var(&r.megabytes, "certificate-max-mb", 10_000, "give up on a proof of over this many MiB")
	return r
}

// Check refuses, before the search, a question that cannot be certified or a folder that cannot be written or is in use.
// It makes the folder and locks it.
func (r *Request) Check(q problem.Question, inputs ...string) error {
	switch err := certificate.Covers(q); {
	case r.Dir == "":
		return nil
	case err != nil:
		return exit.Usagef("--certificate: %w", err)
	case r.timeLimit < 0:
		return exit.Usagef("--certificate-time-limit is %v; use a positive duration", r.timeLimit)
	case r.megabytes < 1:
		return exit.Usagef("--certificate-max-mb is %d; use 1 or more", r.megabytes)
	}
	for _, input := range inputs {
		for _, name := range []string{modelFile, proofFile, draftFile, stateFile} {
			if files.Same(input, filepath.Join(r.Dir, name)) {
				return exit.Usagef("--certificate %s would overwrite the input %s; choose another folder", files.Name(r.Dir), name)
			}
		}
	}
	if err := os.MkdirAll(r.Dir, 0o777); err != nil {
		return fmt.Errorf("--certificate: cannot make the folder %s: %w", files.Name(r.Dir), errors.Unwrap(err))
	}
	if err := files.Check(filepath.Join(r.Dir, proofFile)); err != nil {
		return err
	}
	return r.lockFolder()
}

// After runs write, if a certificate is wanted, once a result has been delivered with the given outcome. That stays the
// command's outcome, unless writing fails.
func (r *Request) After(delivered error, write func() error) error {
	if r.lock != nil {
		defer r.lock.Close()
	}
	status, onlyStatus := errors.AsType[exit.Status](delivered)
	switch {
	case r.Dir == "" || delivered != nil && !onlyStatus:
		return delivered
	case status == exit.Unknown:
		r.cmd.PrintErrln("No certificate: there is no team yet, and no proof that there is none.")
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
	model, err := certificate.New(in)
	if err != nil {
		return err
	}
	d, err := openDraft(r.Dir, model, result, min(r.megabytes, 1<<40)<<20)
	if err != nil {
		return err
	}
	defer d.file.Close()
	if d.resumed {
		display.Note("resuming the certificate in %s, which has %s", files.Name(r.Dir), show.Bytes(d.size))
	}
	meter, saved := display.Certifying(result.LowerBound), time.Now()
	crew.Written = func() error {
		if time.Since(saved) < time.Second {
			return nil
		}
		_, closed := d.proof.Progress()
		meter.Set(closed, d.size)
		defer func() { saved = time.Now() }()
		return d.save()
	}
	err = r.advance(ctx, d.proof, result, crew)
	if meter.Stop(); err != nil && ctx.Err() != nil && d.err == nil {
		err = errors.Join(errors.New("interrupted"), d.save())
	}
	if err == nil {
		err = d.finish()
	}
	if err != nil {
		return d.abandon(err)
	}
	r.report(d, result)
	return nil
}

// advance takes a proof to the result's bound, or as far as the time allows. After a stopped search the time may well run
// out, so the roots' bounds come first.
func (r *Request) advance(ctx context.Context, proof *certificate.Proof, result *problem.Result, crew certificate.Crew) (err error) {
	const leastTime, forRoots = 10 * time.Second, 2 * time.Second
	limit, stopped := r.timeLimit, result.Status == problem.Feasible
	if limit == 0 && stopped {
		limit = max(leastTime, time.Duration(2*result.Stats.Seconds*float64(time.Second)))
	}
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if stopped {
		err = proof.Floor(limited)
	}
	if err == nil {
		err = proof.Advance(limited, crew)
	}
	switch {
	case limited.Err() == nil || !errors.Is(err, context.DeadlineExceeded):
		return err
	case stopped:
		return nil
	}
	late, cancel := context.WithTimeout(ctx, forRoots)
	defer cancel()
	return proof.Floor(late)
}

func (r *Request) report(d *draft, result *problem.Result) {
	bound, _ := d.proof.Progress()
	claim := claim{result.Minimised, nil, result.Objective}
	if result.Objective != nil {
		claim.lower = &bound
	}
	if quiet, _ := r.cmd.Flags().GetBool("quiet"); !quiet {
		r.cmd.PrintErrf("Certificate in %s (%s): %s. Check it with muster verify.\n", files.Name(r.Dir), show.Bytes(d.size), claim)
	}
	if bound < result.LowerBound {
		r.cmd.PrintErrf("The certified bound is %s, and the search reported %s. A longer --certificate-time-limit may raise it.\n",
			decimal.String(bound), decimal.String(result.LowerBound))
	}
}

// claim is what a certificate proves. A bound that is nil is infinite.
type claim struct {
	measure      problem.Measure
	lower, upper *float64
}

func (c claim) String() string {
	least := "the least cost"
	if c.measure == problem.Undone {
		least = "the least undone weight"
	}
	switch {
	case c.lower == nil:
		return "infeasible, there is no team"
	case c.upper == nil:
		return fmt.Sprintf("%s is at least %s", least, decimal.String(*c.lower))
	case *c.lower == *c.upper:
		return fmt.Sprintf("optimal, %s is %s", least, decimal.String(*c.lower))
	}
	return fmt.Sprintf("%s is between %s and %s", least, decimal.String(*c.lower), decimal.String(*c.upper))
}
