package replica

import (
	"encoding/json"
	"log/slog"
	"net"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
)

// commit commits a command for each chunk, in the newest format, and returns the whole ledger as text. Without chunks it
// only reads the ledger.
func commit(t *testing.T, r *Replica, chunks ...string) string {
	t.Helper()
	for _, chunk := range chunks {
		_, err := r.Commit(t.Context(), ledger.Command{Version: ledger.Version, Chunk: []byte(chunk)})
		must(t, err)
	}
	var state strings.Builder
	r.Read(func(l *ledger.Ledger) {
		s, err := l.Snapshot()
		must(t, err)
		must(t, s.Write(&state))
	})
	return state.String()
}

// inJSON returns a chunk as it stands in the log and in a snapshot.
func inJSON(chunk string) string {
	quoted, _ := json.Marshal([]byte(chunk))
	return string(quoted)
}

// largeChunk adds a third of a MiB to the log each time that it is committed, whereas the ledger stores it only once.
var largeChunk = strings.Repeat("x", 256<<10)

func must(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// node is a replica that can be stopped, and started again on its folder.
type node struct {
	Config
	running atomic.Pointer[Replica]
}

func newNode(t *testing.T) *node {
	n := &node{Config: Config{DataDir: t.TempDir(), Log: slog.New(slog.DiscardHandler)}}
	t.Cleanup(func() { n.stop(t) })
	return n
}

// start starts the node without waiting for it to join, because a node with an empty folder joins only when its peers
// answer.
func (n *node) start(t *testing.T) *Replica {
	r, err := Open(n.Config)
	must(t, err)
	n.running.Store(r)
	go func() {
		if err := r.Join(t.Context()); err != nil {
			r.Fail(err)
		}
	}()
	return r
}

func (n *node) stop(t *testing.T) {
	if r := n.running.Swap(nil); r != nil {
		must(t, r.Close())
	}
}

// restart starts a sole node, after stopping it if it runs, and waits until it has applied its log.
func (n *node) restart(t *testing.T) *Replica {
	n.stop(t)
	n.start(t)
	return leaderOf(t, n).running.Load()
}

func leads(r *Replica) bool {
	return r != nil && r.raft.Load() != nil && r.raft.Load().State() == raft.Leader
}

// leaderOf waits until one of the nodes leads and has applied its log.
func leaderOf(t *testing.T, nodes ...*node) (leader *node) {
	t.Helper()
	eventually(t, "a node leads", func() bool {
		for _, leader = range nodes {
			if r := leader.running.Load(); leads(r) && r.CatchUp(t.Context()) == nil {
				return true
			}
		}
		return false
	})
	return leader
}

// ServeHTTP answers the one request that replicas send each other over HTTP, as package web does in a coordinator.
func (n *node) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	if r := n.running.Load(); r != nil {
		if peer, err := r.Peer(request.Context(), leads(r)); err == nil {
			_ = json.NewEncoder(w).Encode(peer)
			return
		}
	}
	w.WriteHeader(http.StatusServiceUnavailable)
}

// newCluster starts three nodes on loopback. Their ports are below those of outgoing connections and of other packages' tests,
// so that a stopped node finds its port still free.
func newCluster(t *testing.T) (nodes []*node) {
	var peers []access.Address
	for block := os.Getpid(); len(nodes) < 3; block++ {
		address := access.Address{Host: "127.0.0.1", Port: 8200 + 4*(block%200)}
		listener, err := address.Listen()
		if err != nil {
			continue
		}
		if probe, err := net.Listen("tcp", address.Raft().String()); err != nil || probe.Close() != nil {
			must(t, listener.Close())
			continue
		}
		n := newNode(t)
		n.Listen, n.Advertise, n.Keys = address, address, access.Keys{Token: "secret"}
		server := &http.Server{Handler: n}
		go func() { _ = server.Serve(listener) }()
		t.Cleanup(func() { _ = server.Close() })
		nodes, peers = append(nodes, n), append(peers, address)
	}
	for _, n := range nodes {
		n.Peers = peers
		n.start(t)
	}
	return nodes
}
