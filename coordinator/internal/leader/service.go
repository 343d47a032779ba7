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
	PoolAbove    int            // in a cluster of more threads than this, the threads of each worker share one lease
	Notify       *notify.Sender // posts the endings of jobs
}

// Service follows a coordinator's elections, and runs a Term whenever the coordinator leads. While another coordinator leads,
// the methods that need a term fail with transport.ErrRetry.
type Service struct {
	*resources
	term atomic.Pointer[Term] // nil unless this node leads and has caught up
}

// resources are what all the terms of a coordinator work with.
type resources struct {
	*replica.Replica
	Rules
	conn   *transport.Conn
	loaded loadedJobs
}

// Office is the earlier name of Service. It stays for good, since the released coordinator.Node.Queue returns it.
type Office = Service

// NewService returns a service that will serve workers over the connection.
func NewService(r *replica.Replica, conn *transport.Conn, rules Rules) *Service {
	return &Service{resources: &resources{Replica: r, Rules: rules, conn: conn}}
}

// Leading returns the present term.
func (sv *Service) Leading() (*Term, error) {
	if t := sv.term.Load(); t != nil {
		return t, nil
	}
	return nil, transport.ErrRetry
}

// Confirmed returns the present term, once a majority of the coordinators has confirmed that no later term has begun. Whatever
// is then read from the ledger is at least as new as the call.
func (sv *Service) Confirmed(ctx context.Context) (*Term, error) {
	t, err := sv.Leading()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(t.ctx, cancel)()
	return t, sv.Confirm(ctx, t.number)
}

// Leads reports whether this node leads and has caught up with the log.
func (sv *Service) Leads() bool { return sv.term.Load() != nil }

// Ready reports whether the node leads, or follows a leader and has caught up.
func (sv *Service) Ready() bool { return sv.Health.Err() == nil && (sv.Leads() || sv.Follows()) }

// FollowElections serves a term whenever this node is elected, until ctx ends.
func (sv *Service) FollowElections(ctx context.Context) {
	for leads := false; ctx.Err() == nil; {
		var t *Term
		if leads {
			t = sv.beginTerm(ctx)
			sv.term.Store(t)
		}
		select {
		case leads = <-sv.Elections():
		case <-ctx.Done():
		}
		if sv.term.Store(nil); t != nil {
			t.end()
		}
	}
}

// Resign lets a leader that is stopping name its successor, which spares the others an election timeout.
func (sv *Service) Resign() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	// The leader picks a peer that answers, since Raft's own choice may be one that is down.
	for _, peer := range sv.Others() {
		if t := sv.term.Load(); t != nil && t.reaches(peer) && sv.HandOver(ctx, peer) == nil {
			sv.Log.Info("leadership handed over", "to", peer)
			return
		}
	}
}
