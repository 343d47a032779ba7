package api

import (
	"context"
	"errors"
)

// Poll calls try until it reports done or fails. ErrUnreachable is no failure: Poll passes a message to note, unless note is
// nil, and tries again. If ctx ends before try is done, Poll returns ctx's error. Poll does not pause between calls, so try must.
func Poll(ctx context.Context, note func(string), try func() (done bool, err error)) error {
	for {
		switch done, err := try(); {
		case ctx.Err() != nil && !done:
			return ctx.Err()
		case errors.Is(err, ErrUnreachable):
			if note != nil {
				note("no coordinator answers; still trying")
			}
		case err != nil || done:
			return err
		}
	}
}
