package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/transport"
)

// soleID is the Raft ID of a coordinator without peers. It is not its address, which may change.
const soleID = "sole"

// member returns a peer as Raft knows it. Its ID is its HTTP address.
func member(peer transport.Address) raft.Server {
	return raft.Server{ID: raft.ServerID(peer.String()), Address: raft.ServerAddress(peer.Raft().String())}
}

func (c Config) id() string {
	if len(c.Peers) == 0 {
		return soleID
	}
	return c.Advertise.String()
}

func (c Config) members() (servers []raft.Server) {
	if len(c.Peers) == 0 {
		return []raft.Server{{ID: soleID, Address: soleID}}
	}
	for _, peer := range c.Peers {
		servers = append(servers, member(peer))
	}
	return servers
}

// raftLogger passes on Raft's errors, at debug level: most say only that a peer is down, which the leader logs once.
func (c Config) raftLogger() hclog.Logger {
	return hclog.FromStandardLogger(slog.NewLogLogger(c.Log.Handler(), slog.LevelDebug), &hclog.LoggerOptions{Name: "raft", Level: hclog.Error})
}

// join starts Raft: from the stored state, as a founder, or as the replacement of a coordinator that lost its disk.
func (n *Node) join(ctx context.Context, s *stores, network raft.Transport) error {
	config, timeout := raft.DefaultConfig(), 500*time.Millisecond
	if len(n.Peers) <= 1 {
		timeout = 10 * time.Millisecond // nobody else stands for election
	}
	config.LocalID, config.Logger, config.MaxAppendEntries = raft.ServerID(n.id()), n.raftLogger(), 32
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = timeout, timeout, timeout
	config.SnapshotThreshold, config.TrailingLogs = 1<<62, 256 // see compact

	known, err := raft.HasExistingState(s, s, s.snapshots)
	if err == nil && !known && n.mayFound(ctx) {
		err = raft.BootstrapCluster(config, s, s, s.snapshots, network, raft.Configuration{Servers: n.members()})
	}
	if err := errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	r, err := raft.NewRaft(config, n.replica, s, s, s.snapshots, network)
	if err != nil {
		return fmt.Errorf("the data in %s cannot be opened: %w", n.DataDir, err)
	}
	n.raft.Store(r)
	return nil
}

// mayFound waits until a node with an empty folder may take part, and reports whether the cluster is new.
//
// It is new if a majority has no history, and no peer that answers has one. Otherwise this node may have lost
// entries that it once acknowledged, and its vote could elect a leader without them. So it stays out until the
// leader has committed an entry without it, which shows that a majority of the others has everything.
func (n *Node) mayFound(ctx context.Context) bool {
	n.blank.Store(true)
	founded := false
	for round := 0; ctx.Err() == nil; round++ {
		blank := 1
		var trouble error
		for _, address := range n.others() {
			switch peer, err := api.NewClient([]string{address.String()}, n.Credentials.HasCertificate(), n.Credentials).Peer(ctx); {
			case err != nil:
				trouble = err
			case peer.Committed:
				n.Log.Info("joining the cluster with an empty data folder")
				return false
			case peer.History:
				founded = true
			default:
				blank++
			}
		}
		if !founded && 2*blank > len(n.Peers) {
			return true
		}
		if round%100 == 20 {
			n.Log.Warn("the data folder is empty; waiting for a majority of the other coordinators", "error", trouble)
		}
		time.Sleep(100 * time.Millisecond)
	}
	return false
}

// peer answers mayFound.
func (n *Node) peer(r *http.Request) (any, error) {
	raft := n.raft.Load()
	if raft == nil {
		if !n.blank.Load() {
			return nil, transport.ErrRetry // it is still reading its folder
		}
		return api.Peer{}, nil
	}
	return api.Peer{History: raft.LastIndex() > 1, Committed: n.term.Load() != nil && await(r.Context(), raft.Barrier(0)) == nil}, nil
}

// leader returns the ID of the leader, or "" if none is known.
func (n *Node) leader() string {
	if r := n.raft.Load(); r != nil {
		_, id := r.LeaderWithID()
		return string(id)
	}
	return ""
}
