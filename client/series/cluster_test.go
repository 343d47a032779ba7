package series

import (
	"context"
	"net"
	"sync"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/worker"
)

// StartCluster starts a coordinator and a worker on loopback, and returns a client of theirs. It is exported for the examples.
func StartCluster() (c *client.Client, stop func()) {
	var (
		node    *coordinator.Node
		address string
	)
	for attempt := 0; node == nil; attempt++ { // a coordinator also needs the three ports after its own
		free := must(net.Listen("tcp", "127.0.0.1:0"))
		address = free.Addr().String()
		err := free.Close()
		check(err)
		if node, err = coordinator.Start(coordinator.Config{Listen: address}); attempt == 20 {
			check(err)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { check(worker.Run(ctx, worker.Config{Connect: node.Connect, Threads: 1})) })
	return must(client.New([]string{address}, client.Credentials{})), func() {
		cancel()
		running.Wait()
		check(node.Close())
	}
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
