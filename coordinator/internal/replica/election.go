package replica

import (
	"context"
	"errors"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/access"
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

// Follows reports whether the node follows a leader and has caught up.
func (r *Replica) Follows() bool {
	_, known := r.OtherLeader()
	state, _ := r.State()
	return known && state.Committed > 0 && state.Applied >= state.Committed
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
