package worker

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// errands are the pieces of certificates that a worker is proving, beside its threads' leases. One that is lost is
// asked for again, so there is nothing to hand back.
type pieceProver struct {
	ctx     context.Context
	running sync.WaitGroup

	mu       sync.Mutex
	expiries map[protocol.Hash]*time.Timer // by ticket
	models   []*sharedModel
}

// sharedModel is a job's model, with its provers. It stays until the last of its errands has expired.
type sharedModel struct {
	spec  protocol.Spec
	users int

	mu    sync.Mutex
	model *certificate.Model
}

// runErrand begins an errand, or notes that it is still wanted.
func (w *worker) provePiece(e protocol.PieceRequest) {
	s := &w.pieces
	s.mu.Lock()
	defer s.mu.Unlock()
	if expiry := s.expiries[e.Ticket]; expiry != nil || s.expiries == nil {
		if expiry != nil && expiry.Stop() {
			expiry.Reset(protocol.PieceTimeout)
		}
		return
	}
	ctx, cancel := context.WithCancel(s.ctx)
	shared := s.share(e.Spec)
	expire := func() {
		cancel()
		s.forget(e.Ticket, shared)
	}
	expiry := time.AfterFunc(protocol.PieceTimeout, expire)
	s.expiries[e.Ticket] = expiry
	s.running.Go(func() {
		w.working.Add(1)
		fragment, err := w.prove(ctx, shared, e.Piece)
		w.working.Add(-1)
		end := protocol.Delivery{Ticket: e.Ticket}
		if err != nil {
			_, end.Declined = errors.AsType[memoryError](err)
			end.Failure = err.Error()
		}
		if ctx.Err() == nil && !errors.Is(err, protocol.ErrStalled) && transport.Deliver(ctx, w.conn, end, fragment) == nil {
			w.log.Debug("piece of a certificate proved", "bytes", len(fragment), "error", err)
		} else if expiry.Stop() { // the next reminder begins it again
			expire()
		}
	})
}

func (s *pieceProver) share(spec protocol.Spec) *sharedModel {
	k := slices.IndexFunc(s.models, func(m *sharedModel) bool { return m.spec.Subject() == spec.Subject() })
	if k < 0 {
		k, s.models = len(s.models), append(s.models, &sharedModel{spec: spec})
	}
	s.models[k].users++
	return s.models[k]
}

func (s *pieceProver) forget(ticket protocol.Hash, shared *sharedModel) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.expiries, ticket)
	shared.users--
	s.models = slices.DeleteFunc(s.models, func(m *sharedModel) bool { return m.users == 0 })
}

// wait returns once no errand runs. The context must have ended.
func (s *pieceProver) wait() {
	s.mu.Lock()
	s.expiries = nil // nothing begins after this
	s.mu.Unlock()
	s.running.Wait()
}

func (w *worker) prove(ctx context.Context, shared *sharedModel, piece []byte) (fragment []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil { // one job's bug must not take down the others' workers
			w.log.Error("panic", "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	if needed := toPrepare * shared.spec.Size.Weight(); w.jobs.memory > 0 && needed > w.jobs.memory {
		return nil, memoryError{needed, needed, w.jobs.memory}
	}
	model, err := shared.load(transport.Chunks{Context: ctx, Conn: w.conn})
	if err != nil {
		return nil, err
	}
	return model.Prove(ctx, piece)
}

func (m *sharedModel) load(store protocol.Store) (*certificate.Model, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.model != nil {
		return m.model, nil
	}
	job, err := jobstore.LoadJob(store, m.spec)
	if err == nil {
		m.model, err = certificate.New(job.Instance())
	}
	return m.model, err
}
