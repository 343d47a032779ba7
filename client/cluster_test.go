package client_test

import (
	"context"
	"net"
	"sync"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

// startCluster starts a coordinator and some one-thread workers on loopback, and returns a client of theirs.
func startCluster(workers int) (c *client.Client, stop func()) {
	var (
		node    *coordinator.Node
		address string
	)
	for attempt := 0; node == nil; attempt++ { // a coordinator also needs the three ports after its own
		free, err := net.Listen("tcp", "127.0.0.1:0")
		check(err)
		address = free.Addr().String()
		check(free.Close())
		if node, err = coordinator.Start(coordinator.Config{Listen: address}); attempt == 20 {
			check(err)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	for range workers {
		running.Go(func() { check(worker.Run(ctx, worker.Config{Connect: node.Connect, Threads: 1})) })
	}
	c, err := client.New([]string{address}, client.Credentials{})
	check(err)
	return c, func() {
		cancel()
		running.Wait()
		check(node.Close())
	}
}

// onCall returns an instance of four tasks, in which Amara can do any of them up to the given capacity.
func onCall(capacity int) *problem.Instance {
	return &problem.Instance{
		Tasks: []problem.Task{{Name: "api"}, {Name: "billing"}, {Name: "dns"}, {Name: "search"}},
		Performers: []problem.Performer{
			{Name: "Amara", Tasks: []int{0, 1, 2, 3}, Capacity: &capacity},
			{Name: "Chen", Tasks: []int{0, 1}},
			{Name: "Hana", Tasks: []int{2}},
		},
	}
}
