package client_test

import (
	"context"
	"fmt"
	"log"
	"sync"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
	"github.com/muster/muster/worker"
)

// A whole cluster in one program: a coordinator, two workers and a client, on loopback.
func Example() {
	const address = "127.0.0.1:27420"
	ctx, stop := context.WithCancel(context.Background())
	node, err := coordinator.Start(coordinator.Config{Listen: address}) // with a DataDir, proofs outlive the process
	check(err)
	defer node.Close()

	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()
	for range 2 {
		workers.Go(func() { check(worker.Run(ctx, worker.Config{Servers: []string{address}, Threads: 1})) })
	}

	c, err := client.New([]string{address}, transport.Credentials{})
	check(err)
	job, err := c.Submit(ctx, &problem.Instance{
		Tasks: []problem.Task{{Name: "api"}, {Name: "billing"}, {Name: "dns"}, {Name: "search"}},
		Performers: []problem.Performer{
			{Name: "Amara", Tasks: []int{0, 1, 2, 3}, Capacity: new(2)},
			{Name: "Chen", Tasks: []int{0, 1}},
			{Name: "Hana", Tasks: []int{2}},
		},
	}, client.Options{Name: "on-call"})
	check(err)
	_, err = c.Wait(ctx, job.ID)
	check(err)
	result, err := c.Result(ctx, job.ID)
	check(err)
	fmt.Println(result.Status, result.Performers())
	// Output: optimal [Amara Chen]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
