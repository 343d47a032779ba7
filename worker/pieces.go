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

// pieceProver tracks the pieces of certificates that a worker is proving, beside its threads' leases. The client asks again for
// a piece that is lost, so a worker that stops has no piece to hand back.
type pieceProver struct {
	ctx     context.Context
	running sync.WaitGroup

	mu       sync.Mutex
	expiries map[protocol.Hash]*time.Timer // by ticket; each drops its piece unless the leader repeats the request in time
	models   []*certificateModel
}

// certificateModel is the model in which the pieces of one job's certificate are proved. It stays in memory until the last of
// those pieces has expired.
type certificateModel struct {
	spec  protocol.Spec
	users int

	mu    sync.Mutex
	model *certificate.Model
}

// provePiece begins to prove a piece in the background. If the piece has been begun already, it only puts off its expiry.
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
	loaded := s.share(e.Spec)
	expire := func() {
		cancel()
		s.forget(e.Ticket, loaded)
	}
	expiry := time.AfterFunc(protocol.PieceTimeout, expire)
	s.expiries[e.Ticket] = expiry
	s.running.Go(func() {
		w.working.Add(1)
		fragment, err := w.prove(ctx, loaded, e.Piece)
		w.working.Add(-1)
		end := protocol.Delivery{Ticket: e.Ticket}
		if err != nil {
			_, end.Declined = errors.AsType[memoryError](err)
			end.Failure = err.Error()
		}
		if ctx.Err() == nil && !errors.Is(err, protocol.ErrStalled) && transport.Deliver(ctx, w.conn, end, fragment) == nil {
			w.log.Debug("piece of a certificate proved", "bytes", len(fragment), "error", err)
		} else if expiry.Stop() { // forget the piece, so that the leader's next request begins it again
			expire()
		}
	})
}

// share adds a user to a job's model, and enters the model if it is new. The caller holds s.mu.
func (s *pieceProver) share(spec protocol.Spec) *certificateModel {
	k := slices.IndexFunc(s.models, func(m *certificateModel) bool { return m.spec.Subject() == spec.Subject() })
	if k < 0 {
		k, s.models = len(s.models), append(s.models, &certificateModel{spec: spec})
	}
	s.models[k].users++
	return s.models[k]
}

func (s *pieceProver) forget(ticket protocol.Hash, loaded *certificateModel) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.expiries, ticket)
	loaded.users--
	s.models = slices.DeleteFunc(s.models, func(m *certificateModel) bool { return m.users == 0 })
}

// wait returns once no piece is being proved. s.ctx must have ended.
func (s *pieceProver) wait() {
	s.mu.Lock()
	s.expiries = nil // nothing begins after this
	s.mu.Unlock()
	s.running.Wait()
}

func (w *worker) prove(ctx context.Context, loaded *certificateModel, piece []byte) (fragment []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil { // a bug that one job meets must not end a worker that other jobs need
			w.log.Error("panic", "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	if needed := toPrepare * loaded.spec.Size.Weight(); w.jobs.memory > 0 && needed > w.jobs.memory {
		return nil, memoryError{needed, needed, w.jobs.memory}
	}
	model, err := loaded.load(transport.Chunks{Context: ctx, Conn: w.conn})
	if err != nil {
		return nil, err
	}
	return model.Prove(ctx, piece)
}

func (m *certificateModel) load(store protocol.Store) (*certificate.Model, error) {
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
