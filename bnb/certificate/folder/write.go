package folder

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"time"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/problem"
)

// Options tunes [Folder.Write]. The zero value proves on all cores.
type Options struct {
	// Crew says who proves the pieces. Without a Size, there is a piece for each core.
	Crew certificate.Crew
	// TimeLimit is how long to work before settling for the bound certified so far. Zero is no limit, unless the
	// result's search was stopped short of a proof: it then means twice that search's time, and at least 10 seconds.
	TimeLimit time.Duration
	// MaxBytes is the size that the proof must not pass. Zero is no limit.
	MaxBytes int64

	// Started, if set, is called once before the work begins, with the bytes of the proof that is resumed, or 0.
	Started func(resumed int64)
	// Progress, if set, is called at most once a second, with the finished share of the search trees and the proof's bytes.
	Progress func(closed float64, size int64)
}

// Write certifies a result of an instance, and returns what the certificate claims and the bytes of its proof. The claim
// has the result's lower bound, or a lower one if the time limit was reached.
//
// The proof is saved about once a second. If ctx ends, Write saves it once more and returns an error. A later Write of the
// same instance and result resumes it. Any other certificate in the folder is replaced.
func (f *Folder) Write(ctx context.Context, in *problem.Instance, result *problem.Result, o Options) (claim Claim, size int64, err error) {
	model, err := certificate.New(in)
	if err != nil {
		return claim, 0, err
	}
	u, err := openUnfinished(f.dir, model, result, cmp.Or(o.MaxBytes, math.MaxInt64))
	if err != nil {
		return claim, 0, err
	}
	defer u.file.Close()
	if o.Started != nil {
		o.Started(u.saved.Size)
	}
	if err = advance(ctx, u.proof, result, o.savingCrew(u), o.TimeLimit); err != nil && ctx.Err() != nil && u.err == nil {
		err = errors.Join(interrupted{ctx.Err()}, u.save())
	}
	if err == nil {
		err = u.finish()
	}
	if err != nil {
		return claim, 0, u.abandon(err)
	}
	claim = Claim{Minimised: in.Minimised(), Upper: result.Objective}
	if bound, _ := u.proof.Progress(); result.Objective != nil {
		claim.Lower = &bound
	}
	return claim, u.size, nil
}

// interrupted wraps the error of a context that ended before the proof did.
type interrupted struct{ cause error }

func (interrupted) Error() string   { return "interrupted" }
func (i interrupted) Unwrap() error { return i.cause }

// savingCrew returns the options' crew, which also reports progress and saves the proof if a second has passed since it last did.
func (o Options) savingCrew(u *unfinished) certificate.Crew {
	crew, saved := o.Crew, time.Now()
	if crew.Size == nil {
		crew.Size = func() int { return runtime.GOMAXPROCS(0) }
	}
	crew.Written = func() (err error) {
		if time.Since(saved) >= time.Second {
			if _, closed := u.proof.Progress(); o.Progress != nil {
				o.Progress(closed, u.size)
			}
			err = u.save()
			saved = time.Now()
		}
		if err == nil && o.Crew.Written != nil {
			err = o.Crew.Written()
		}
		return err
	}
	return crew
}

// advance takes a proof to the result's bound, or as far as the time limit allows.
//
// A tree that is not finished proves nothing, so a proof that runs out of time falls back on the bounds of its parts' roots.
// After a stopped search that is likely, and those bounds are proved first. Otherwise they get two seconds past the limit.
func advance(ctx context.Context, proof *certificate.Proof, result *problem.Result, crew certificate.Crew, limit time.Duration) (err error) {
	const leastTime, forRoots = 10 * time.Second, 2 * time.Second
	stopped := result.Status == problem.Feasible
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
