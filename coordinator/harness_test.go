package coordinator

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/muster/muster/client"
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

func (n *Node) now(id string) client.Status {
	return must(n.office.Status(context.Background(), id, 0))
}

func small(seed uint64) *problem.Instance {
	return must(problem.Shape{Performers: 20, Tasks: 30, MinCapacity: 4, MaxCapacity: 8, Seed: seed}.Matrix(0.3))
}

func endless() *problem.Instance {
	return must(problem.Shape{Performers: 400, Tasks: 800}.Matrix(0.03))
}
