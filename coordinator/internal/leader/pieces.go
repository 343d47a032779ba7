package leader

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// pieceRelay hands the pieces of certificates from clients to workers, and their proofs back. A worker gets at most one piece
// for each of its threads. The pieces are only in memory: the client knows which are open, and asks again for any that a worker
// or a leader loses.
type pieceRelay struct {
	mu       sync.Mutex
	byPiece  map[string]*relayedPiece
	declined map[[2]string]string // by job and worker: why the worker declined the job's pieces
}

// relayedPiece is a piece that a worker is proving. Once ended is closed, fragment or err is set, or neither if the worker
// declined.
type relayedPiece struct {
	ticket protocol.Hash
	job    string
	worker string
	expiry *time.Timer
	chunks map[protocol.Hash][]byte
	size   int

	ended    chan struct{}
	fragment []byte
	err      error
}

// Asked returns what a job asks of its instance.
func (t *Term) Asked(id string) (asked api.Asked, err error) {
	var job ledger.Job
	if err := t.view(id, func(j *ledger.Job) { job = *j }); err != nil {
		return asked, err
	}
	engineJob, err := t.engineJob(&job)
	if err != nil {
		return asked, err
	}
	return api.Asked{AllowUnassigned: engineJob.Instance().AllowUnassigned, Question: engineJob.Instance().Question}, nil
}

// Prove hands a piece of a job's certificate to a worker, or repeats the request to the worker that has it. It waits up to 2 s
// for the piece's proof, the fragment. An answer without a fragment tells the client to ask again.
func (t *Term) Prove(ctx context.Context, id string, piece []byte) (api.Fragment, error) {
	const wait = 2 * time.Second
	var spec protocol.Spec
	if err := t.view(id, func(job *ledger.Job) { spec = job.Spec }); err != nil {
		return api.Fragment{}, err
	}
	key, answer := id+" "+string(piece), api.Fragment{Threads: t.workers.threads()}
	hash := protocol.HashOf(piece)
	t.certifying.post(id, hash, time.Now())
	e, err := t.pieces.assign(key, id, t.workers.heartbeats())
	if err != nil {
		t.certifying.answered(id, hash)
	}
	if e == nil {
		return answer, err
	}
	transport.CallsTo(e.worker).Publish(t.conn, protocol.Call{Prove: &protocol.PieceRequest{Ticket: e.ticket, Spec: spec, Piece: piece}})
	select {
	case <-e.ended:
		t.pieces.forget(key, e)
		t.certifying.answered(id, hash)
		answer.Gzipped, err = e.fragment, e.err
	case <-t.ctx.Done():
		err = transport.ErrRetry
	case <-ctx.Done():
	case <-time.After(wait):
	}
	return answer, err
}

// assign returns the entry for a piece. If there is none, or its worker is gone, it gives the piece to the worker with the most
// threads to spare. It returns nil if no worker has one to spare, and fails if all have declined the job.
func (s *pieceRelay) assign(key, job string, workers []protocol.Heartbeat) (*relayedPiece, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e := s.byPiece[key]; e != nil && (e.hasEnded() || slices.ContainsFunc(workers, func(w protocol.Heartbeat) bool { return w.Worker == e.worker })) {
		e.expiry.Reset(protocol.PieceTimeout)
		return e, nil
	}
	delete(s.byPiece, key)
	inHand := map[string]int{}
	for _, e := range s.byPiece {
		if !e.hasEnded() {
			inHand[e.worker]++
		}
	}
	best, mostSpare, refusals, why := "", 0, 0, ""
	for _, w := range workers {
		if reason, declined := s.declined[[2]string{job, w.Worker}]; declined {
			refusals, why = refusals+1, reason
		} else if spare := w.Threads - inHand[w.Worker]; spare > mostSpare {
			best, mostSpare = w.Worker, spare
		}
	}
	if refusals > 0 && refusals == len(workers) {
		return nil, api.Errorf(api.Conflict, "no worker can certify the job: %s", why)
	}
	if best == "" {
		return nil, nil
	}
	e := &relayedPiece{ticket: protocol.Hash(rand.Text()), job: job, worker: best, chunks: map[protocol.Hash][]byte{}, ended: make(chan struct{})}
	e.expiry = time.AfterFunc(protocol.PieceTimeout, func() { s.forget(key, e) })
	s.byPiece[key] = e
	return e, nil
}

func (s *pieceRelay) forget(key string, e *relayedPiece) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e.expiry.Stop(); s.byPiece[key] == e {
		delete(s.byPiece, key)
	}
}

func (e *relayedPiece) hasEnded() bool {
	select {
	case <-e.ended:
		return true
	default:
		return false
	}
}

// receive takes a worker's delivery. It may come twice.
func (s *pieceRelay) receive(d protocol.Delivery) (struct{}, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.byPiece {
		if e.ticket != d.Ticket {
			continue
		}
		if !e.hasEnded() {
			if e.take(d); d.Declined {
				s.decline([2]string{e.job, e.worker}, d.Failure)
			}
		}
		return struct{}{}, nil
	}
	return struct{}{}, errors.New("nobody waits for this piece any more")
}

// decline notes that a worker has declined a job. The note expires, so that notes about deleted jobs and lost workers do not
// pile up.
func (s *pieceRelay) decline(by [2]string, why string) {
	s.declined[by] = why
	time.AfterFunc(10*time.Minute, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.declined, by)
	})
}

// take keeps a delivery's chunk. The last delivery, or one chunk too many, ends the piece.
func (e *relayedPiece) take(d protocol.Delivery) {
	const largest = 256 << 20
	switch e.size += len(d.Chunk); {
	case e.size > largest:
		e.err = api.Errorf(api.Conflict, "a fragment of the proof is over %d MiB; certify this instance on one machine", largest>>20)
	case d.Chunk != nil:
		e.chunks[protocol.HashOf(d.Chunk)] = d.Chunk
		return
	case d.Failure != "" && !d.Declined:
		e.err = api.Errorf(api.Conflict, "worker %s: %s", e.worker, d.Failure)
	}
	for _, hash := range d.Fragment {
		if e.fragment = append(e.fragment, e.chunks[hash]...); len(e.fragment) > e.size {
			break
		}
	}
	e.chunks = nil
	close(e.ended)
}
