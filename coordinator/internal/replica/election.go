package replica

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// Elections says, each time that it changes, whether this node leads. The replica must have joined.
func (r *Replica) Elections() <-chan bool { return r.raft.Load().LeaderCh() }

// CatchUp returns once a leader has applied all of its log, or fails if it does not lead.
func (r *Replica) CatchUp(ctx context.Context) error {
	return errors.Join(await(ctx, r.raft.Load().Barrier(0)), context.Cause(r.Health))
}

// OtherLeader returns the leader, if one is known and it is not this node.
func (r *Replica) OtherLeader() (leader access.Address, known bool) {
	if raft := r.raft.Load(); raft != nil {
		_, id := raft.LeaderWithID()
		leader, err := access.ParseAddress(string(id))
		return leader, err == nil && string(id) != r.id()
	}
	return leader, false
}

// Confirm returns nil once a majority has shown that this node still led, in the given term, after the call began.
// Nothing that was committed before then is unknown to it. Raft's own check also counts answers that were already under way.
func (r *Replica) Confirm(ctx context.Context, term uint64) error {
	peers, hasPeers := r.network.(*trackingTransport)
	for since := (termTime{term, time.Now()}); hasPeers && peers.followersSince(since) < len(r.Peers)/2; {
		if await(ctx, r.raft.Load().VerifyLeader()) != nil || r.raft.Load().CurrentTerm() != term {
			return transport.ErrRetry
		}
	}
	return nil
}

// Follows reports whether the node follows a leader, and has applied what that had committed two seconds ago at most.
// Raft's own indexes do not tell: a follower's commit index ends where its log does.
func (r *Replica) Follows() bool {
	_, known := r.OtherLeader()
	return known && slices.ContainsFunc(r.network.(*trackingTransport).recentCommits(), r.hasApplied)
}

// hasApplied is false for an entry of an earlier term, since a new leader may not yet know all that is committed.
func (r *Replica) hasApplied(c leaderCommit) bool {
	if r.raft.Load().AppliedIndex() < c.index { // which means only that it is queued
		return false
	}
	var entry raft.Log
	if r.stores.GetLog(c.index, &entry) == nil && entry.Term < c.term {
		return false
	}
	for index := c.index; index > r.applied.Load(); index-- { // Raft's own entries never reach the ledger
		if err := r.stores.GetLog(index, &entry); err == nil && entry.Type == raft.LogCommand {
			return false
		} else if err != nil {
			break
		}
	}
	return true
}

// State is Raft's own.
type State struct {
	HasLeader                bool
	Term, Committed, Applied uint64
	LogBytes                 int64 // since the last snapshot
}

// State returns Raft's state, and whether the node has joined.
func (r *Replica) State() (State, bool) {
	raft := r.raft.Load()
	if raft == nil {
		return State{}, false
	}
	_, leader := raft.LeaderWithID()
	return State{leader != "", raft.CurrentTerm(), raft.CommitIndex(), raft.AppliedIndex(), r.logged.Load()}, true
}

// WatchPeers tells a leader when a peer fails to answer and when it answers again, until stop is called.
func (r *Replica) WatchPeers(tell func(peer string, answers bool)) (stop func()) {
	observer := raft.NewObserver(nil, false, func(o *raft.Observation) bool { // a filter that lets nothing through
		switch news := o.Data.(type) {
		case raft.FailedHeartbeatObservation:
			tell(string(news.PeerID), false)
		case raft.ResumedHeartbeatObservation:
			tell(string(news.PeerID), true)
		}
		return false
	})
	r.raft.Load().RegisterObserver(observer)
	return func() { r.raft.Load().DeregisterObserver(observer) }
}

// HandOver makes a peer the leader.
func (r *Replica) HandOver(ctx context.Context, peer access.Address) error {
	return await(ctx, r.raft.Load().LeadershipTransferToServer(member(peer).ID, member(peer).Address))
}
