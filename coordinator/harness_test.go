package coordinator

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/coordinator/internal/web"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

func config(dir string) Config {
	return Config{DataDir: dir, LeaseTimeout: time.Hour, MaxInstance: 1 << 20}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// started returns a leading node without ports.
func started(t *testing.T, c Config) *Node {
	t.Helper()
	n := must(Start(c))
	if t.Cleanup(func() { _ = n.Close() }); n.AwaitReady(t.Context()) != nil {
		t.Fatal(n.AwaitReady(t.Context()))
	}
	return n
}

func withWorker(t *testing.T, n *Node, threads int) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- worker.Run(ctx, worker.Config{Connect: n.Connect, Threads: threads}) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

func (n *Node) submit(in *problem.Instance, o client.Options) (id string, err error) {
	term, err := n.service.Leading()
	if err != nil {
		return "", err
	}
	status, err := term.Submit(in, o)
	return status.ID, err
}

func (n *Node) now(id string) client.Status {
	return must(n.service.Status(context.Background(), id, 0))
}

func small(seed uint64) *problem.Instance {
	return must(problem.Shape{Performers: 20, Tasks: 30, MinCapacity: 4, MaxCapacity: 8, Seed: seed}.Matrix(0.3))
}

func endless() *problem.Instance {
	return must(problem.Shape{Performers: 400, Tasks: 800}.Matrix(0.03))
}

// group is coordinators on loopback.
type group struct {
	*testing.T
	configs []Config
	nodes   []*Node
}

func startGroup(t *testing.T, size int, change ...func(*Config)) *group {
	g := &group{T: t, nodes: make([]*Node, size)}
	var peers []string
	for range size {
		peers = append(peers, freeAddress())
	}
	for k, address := range peers {
		c := config(t.TempDir())
		c.Listen, c.Peers = address, peers
		for _, change := range change {
			change(&c)
		}
		g.configs = append(g.configs, c)
		g.start(k)
	}
	t.Cleanup(func() {
		for k := range g.nodes {
			g.stop(k)
		}
	})
	return g
}

func (g *group) start(k int) *Node {
	g.nodes[k] = must(Start(g.configs[k]))
	return g.nodes[k]
}

func (g *group) stop(k int) {
	if g.nodes[k] != nil {
		_ = g.nodes[k].Close()
		g.nodes[k] = nil
	}
}

// leading waits for a leader whose ledger has the newest format, and returns its number.
func (g *group) leading() (k int) {
	eventually(g.T, "one leads", func() bool {
		k = slices.IndexFunc(g.nodes, func(n *Node) bool { return n != nil && n.service.Leads() && n.service.Format() == ledger.Version })
		return k >= 0
	})
	return k
}

func (g *group) leader() *Node { return g.nodes[g.leading()] }

var blocksUsed atomic.Int64

// freeAddress returns a loopback address with four free ports, above those of other packages' tests and below those
// that the system hands out.
func freeAddress() string {
	isFree := func(port int) bool {
		listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
		return err == nil && listener.Close() == nil
	}
	for {
		if port := 30000 + 4*((os.Getpid()+int(blocksUsed.Add(1)))%690); isFree(port) && isFree(port+1) && isFree(port+2) && isFree(port+3) {
			return fmt.Sprint("127.0.0.1:", port)
		}
	}
}

// ask sends a request such as "GET /v1/jobs" to a node's routes.
func (n *Node) ask(target string, body io.Reader, headers ...string) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(target, " ")
	request, answer := httptest.NewRequest(method, "http://localhost"+path, body), httptest.NewRecorder()
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	web.Handler(n.routes).ServeHTTP(answer, request)
	return answer
}

// addBulk adds a job of so many random chunks of the usual size, and returns its ID. It is not an instance.
func (n *Node) addBulk(chunks int) string {
	term, submit := must(n.service.Leading()), ledger.Submit{ID: rand.Text()}
	for range chunks {
		chunk := make([]byte, 256<<10)
		must(rand.Read(chunk))
		must(0, term.Put(chunk))
		submit.Spec.Instance = append(submit.Spec.Instance, protocol.HashOf(chunk))
	}
	must(term.Commit(context.Background(), ledger.Command{Submit: &submit}))
	return submit.ID
}
