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

// Elections returns a channel that receives true when this node becomes the leader, and false when it ceases to be. Call it
// only after Join has succeeded.
func (r *Replica) Elections() <-chan bool { return r.raft.Load().LeaderCh() }

// CatchUp waits until this node, as the leader, has applied its whole log to the ledger. It fails if the node does not lead.
func (r *Replica) CatchUp(ctx context.Context) error {
	return errors.Join(await(ctx, r.raft.Load().Barrier(0)), context.Cause(r.Health))
}

// OtherLeader returns the leader's address, if a leader is known and it is not this node.
func (r *Replica) OtherLeader() (leader access.Address, known bool) {
	if raft := r.raft.Load(); raft != nil {
		_, id := raft.LeaderWithID()
		leader, err := access.ParseAddress(string(id))
		return leader, err == nil && string(id) != r.id()
	}
	return leader, false
}

// Confirm checks that this node still leads in the given term, which makes a read of the ledger linearizable. It returns nil
// once a majority has accepted a request that was sent after the call began: no other leader can then have committed
// anything before the call. If the node has lost the lead, it returns transport.ErrRetry.
//
// Raft's VerifyLeader alone is not enough, because it also counts answers that were under way before the call.
func (r *Replica) Confirm(ctx context.Context, term uint64) error {
	peers, hasPeers := r.network.(*trackingTransport)
	for since := (termTime{term, time.Now()}); hasPeers && peers.followersSince(since) < len(r.Peers)/2; {
		if await(ctx, r.raft.Load().VerifyLeader()) != nil || r.raft.Load().CurrentTerm() != term {
			return transport.ErrRetry
		}
	}
	return nil
}

// Follows reports whether this node is a follower that has caught up: it has applied what the leader had committed at most
// two seconds ago. Raft's own indexes cannot show that, because a follower's commit index never passes the end of its own
// log, however far behind the log is.
func (r *Replica) Follows() bool {
	_, known := r.OtherLeader()
	return known && slices.ContainsFunc(r.network.(*trackingTransport).recentCommits(), r.hasApplied)
}

// hasApplied reports whether the ledger has every command up to a commit index that the leader announced. It returns false
// if the entry at that index is of an earlier term than the leader's, because a new leader may not yet know of all that is
// committed.
func (r *Replica) hasApplied(c leaderCommit) bool {
	if r.raft.Load().AppliedIndex() < c.index { // Raft counts an entry as applied as soon as it is queued for the ledger
		return false
	}
	var entry raft.Log
	if r.stores.GetLog(c.index, &entry) == nil && entry.Term < c.term {
		return false
	}
	// Raft's own entries, such as barriers, never reach the ledger. So only a command after r.applied counts as missing.
	for index := c.index; index > r.applied.Load(); index-- {
		if err := r.stores.GetLog(index, &entry); err == nil && entry.Type == raft.LogCommand {
			return false
		} else if err != nil {
			break
		}
	}
	return true
}

// State is a summary of this node's Raft state.
type State struct {
	HasLeader                bool
	Term, Committed, Applied uint64
	LogBytes                 int64 // bytes of commands applied since the last snapshot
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

// WatchPeers calls tell when a peer fails to answer this node's heartbeats, and when it answers again, until stop is called.
// Only a leader sends heartbeats.
func (r *Replica) WatchPeers(tell func(peer string, answers bool)) (stop func()) {
	// The observer has no channel. Its filter does the work, and returns false so that Raft has nothing to deliver.
	observer := raft.NewObserver(nil, false, func(o *raft.Observation) bool {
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

// HandOver transfers the leadership from this node to a peer.
func (r *Replica) HandOver(ctx context.Context, peer access.Address) error {
	return await(ctx, r.raft.Load().LeadershipTransferToServer(member(peer).ID, member(peer).Address))
}
