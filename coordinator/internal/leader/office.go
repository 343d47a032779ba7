// Package leader is what a coordinator does while it leads: it keeps the clocks, serves the workers over NATS,
// verifies their teams, and answers for the jobs. It changes the ledger only by commands, and speaks no HTTP.
package leader

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/muster/muster/coordinator/internal/notify"
	"github.com/muster/muster/coordinator/internal/replica"
	"github.com/muster/muster/transport"
)

// Rules are the limits that a leader enforces.
type Rules struct {
	LeaseTimeout time.Duration  // how long a worker may be silent before its subtrees go to others
	Retention    time.Duration  // how long an ended job is kept; 0 is for ever
	MaxQueue     int            // active jobs; 0 is no limit
	PoolAbove    int            // threads, above which each worker has one lease at most
	Notify       *notify.Sender // posts the endings of jobs
}

// Office is a coordinator's part in leading. While another leads, its methods fail with transport.ErrRetry.
type Office struct {
	*replica.Replica
	Rules
	conn   *transport.Conn
	models models
	term   atomic.Pointer[Term] // nil unless this node leads and has caught up
}

// NewOffice returns an office that serves workers over the connection.
func NewOffice(r *replica.Replica, conn *transport.Conn, rules Rules) *Office {
	return &Office{Replica: r, Rules: rules, conn: conn}
}

// Leading returns the present term.
func (o *Office) Leading() (*Term, error) {
	if t := o.term.Load(); t != nil {
		return t, nil
	}
	return nil, transport.ErrRetry
}

// Confirmed returns the present term once it is sure that no other has begun. Whatever is then read from the ledger is
// at least as new as the call.
func (o *Office) Confirmed(ctx context.Context) (*Term, error) {
	t, err := o.Leading()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(t.ctx, cancel)()
	return t, o.Confirm(ctx, t.number)
}

// Leads reports whether there is a term.
func (o *Office) Leads() bool { return o.term.Load() != nil }

// Ready reports whether the node leads, or follows a leader and has caught up.
func (o *Office) Ready() bool { return o.Health.Err() == nil && (o.Leads() || o.Follows()) }

// FollowElections serves a term whenever this node is elected, until ctx ends.
func (o *Office) FollowElections(ctx context.Context) {
	for leads := false; ctx.Err() == nil; {
		var t *Term
		if leads {
			t = o.beginTerm(ctx)
			o.term.Store(t)
		}
		select {
		case leads = <-o.Elections():
		case <-ctx.Done():
		}
		if o.term.Store(nil); t != nil {
			t.end()
		}
	}
}

// Resign lets a leader that is stopping name its successor, which spares the others an election timeout.
func (o *Office) Resign() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	// A named peer, since Raft's own choice may be one that is down.
	for _, peer := range o.Others() {
		if t := o.term.Load(); t != nil && t.reaches(peer) && o.HandOver(ctx, peer) == nil {
			o.Log.Info("leadership handed over", "to", peer)
			return
		}
	}
}
