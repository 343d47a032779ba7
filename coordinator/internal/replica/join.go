package replica

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/transport"
)

// soleID is the Raft ID of a coordinator without peers. Its address is not used as the ID, because the address may change
// between starts.
const soleID = "sole"

// cachedEntries is how many of the newest log entries are kept in memory, so that a leader need not read them back from disk
// for each follower.
const cachedEntries = 64

// member returns the Raft server for a peer. The server's ID is the peer's HTTP address.
func member(peer access.Address) raft.Server {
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

// raftLogger returns a logger that passes on only Raft's errors, and at debug level. Most of them repeat that a peer is
// down, which package leader logs once.
func (c Config) raftLogger() hclog.Logger {
	return hclog.FromStandardLogger(slog.NewLogLogger(c.Log.Handler(), slog.LevelDebug), &hclog.LoggerOptions{Name: "raft", Level: hclog.Error})
}

// Join starts Raft. A node with stored state resumes from it. A node with an empty folder either bootstraps a new cluster
// or, if it replaces a coordinator that lost its disk, waits to be filled by the leader.
func (r *Replica) Join(ctx context.Context) error {
	s, network := r.stores, r.network
	config, timeout := raft.DefaultConfig(), 500*time.Millisecond
	if len(r.Peers) <= 1 {
		timeout = 10 * time.Millisecond // no other node can be elected, so there is no reason to wait
	}
	config.LocalID, config.Logger, config.MaxAppendEntries = raft.ServerID(r.id()), r.raftLogger(), 64
	config.BatchApplyCh = true // lets Raft take all waiting commands into one disk write
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = timeout, timeout, timeout
	config.SnapshotThreshold = 1 << 62 // never reached: Compact decides when to take a snapshot

	known, err := raft.HasExistingState(s, s, s.snapshots)
	if err == nil && !known && r.shouldBootstrap(ctx) {
		err = raft.BootstrapCluster(config, s, s, s.snapshots, network, raft.Configuration{Servers: r.members()})
	}
	if err := errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	recent, _ := raft.NewLogCache(cachedEntries, s) // fails only if the capacity is not positive
	started, err := raft.NewRaft(config, fsm{r}, recent, s, s.snapshots, network)
	if err != nil {
		return fmt.Errorf("the data in %s cannot be opened: %w", r.DataDir, err)
	}
	r.raft.Store(started)
	return nil
}

// shouldBootstrap waits until it is safe for a node with an empty folder to start Raft, and reports whether the cluster is
// new.
//
// The cluster is new if a majority of its nodes has no history, and no peer that answers has any. Otherwise this node may
// have lost entries that it once acknowledged, and its vote could elect a leader that lacks them. So it stays out until the
// leader has committed an entry without it, which shows that a majority of the other nodes has every entry.
func (r *Replica) shouldBootstrap(ctx context.Context) bool {
	r.startedEmpty.Store(true)
	hasHistory := false
	for round := 0; ctx.Err() == nil; round++ {
		empty := 1
		var lastErr error
		for _, address := range r.Others() {
			switch peer, err := r.Caller(address).Peer(ctx); {
			case err != nil:
				lastErr = err
			case peer.Committed:
				r.Log.Info("joining the cluster with an empty data folder")
				return false
			case peer.History:
				hasHistory = true
			default:
				empty++
			}
		}
		if !hasHistory && 2*empty > len(r.Peers) {
			return true
		}
		if round%100 == 20 {
			r.Log.Warn("the data folder is empty; waiting for a majority of the other coordinators", "error", lastErr)
		}
		time.Sleep(100 * time.Millisecond)
	}
	return false
}

// Peer describes this node to another coordinator: to one that is in shouldBootstrap, or to a leader that asks which format
// this node can read. The caller sets serves if this node leads and has caught up.
func (r *Replica) Peer(ctx context.Context, serves bool) (api.Peer, error) {
	raft := r.raft.Load()
	if raft == nil {
		if !r.startedEmpty.Load() {
			return api.Peer{}, transport.ErrRetry // this node is still reading its folder, which may hold history
		}
		return api.Peer{Format: ledger.Version}, nil
	}
	return api.Peer{Format: ledger.Version, History: raft.LastIndex() > 1, Committed: serves && r.CatchUp(ctx) == nil}, nil
}
