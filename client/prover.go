package client

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/muster/muster/internal/api"
)

// Prover has a cluster's workers prove the pieces of a job's certificate. Its methods are the Size and the Prove of a
// certificate.Crew, and may be called by several goroutines.
type Prover struct {
	caller *api.Caller
	path   string
	note   func(string)

	threads atomic.Int64 // of all workers together, as the leader last said
	waiting atomic.Bool  // note has already been called for the present wait
}

// Prover returns a prover for a job's certificate. If the pieces have to wait for a coordinator or a worker, note is
// called as [Watcher.Note] is, unless it is nil.
func (c *Client) Prover(id string, note func(string)) *Prover {
	p := &Prover{caller: c.caller, path: api.JobPath(id) + "/pieces", note: note}
	p.threads.Store(2) // a guess above 1 makes the first piece short, so that it is soon split and the true number is known
	return p
}

// Size returns how many pieces the cluster can work on at once.
func (p *Prover) Size() int { return int(min(p.threads.Load(), api.MostPieces)) }

// Prove posts a piece until a worker has answered with its fragment. It outlasts any outage of the cluster, until ctx ends.
func (p *Prover) Prove(ctx context.Context, piece []byte) (fragment []byte, err error) {
	const pause = 100 * time.Millisecond
	request := api.Request{Method: http.MethodPost, Path: p.path, Header: map[string]string{"Content-Type": "application/octet-stream"}, Body: piece, Timeout: 3 * api.Brief}
	for {
		answer, err := api.Call[api.Fragment](ctx, p.caller, request)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, api.ErrUnreachable):
			p.noteWait("a coordinator")
		case err != nil:
			return nil, err
		case answer.Threads == 0:
			p.noteWait("a worker")
		default:
			p.threads.Store(int64(answer.Threads))
		}
		if answer.Gzipped != nil {
			p.waiting.Store(false)
			return unzip(answer.Gzipped)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (p *Prover) noteWait(what string) {
	if !p.waiting.Swap(true) && p.note != nil {
		p.note("the certificate waits for " + what)
	}
}

func unzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
