package client_test

import (
	"context"
	"fmt"
	"log"
	"sync"
	"time"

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

// Collect waits for many jobs, and hands over each as soon as it has ended.
func ExampleClient_Collect() {
	c, stop := startCluster(1) // as in the package's example
	defer stop()
	ctx := context.Background()

	var jobs []client.Status
	for _, capacity := range []int{1, 2, 4} {
		job, err := c.Submit(ctx, onCall(capacity), client.Options{Name: fmt.Sprint("capacity ", capacity)})
		check(err)
		jobs = append(jobs, job)
	}
	results := map[string]*problem.Result{}
	jobs, err := c.Collect(ctx, jobs, client.Watcher{}, func(ctx context.Context, job client.Status) (err error) {
		results[job.ID], err = c.Result(ctx, job.ID)
		return err
	})
	check(err)
	for _, job := range jobs {
		fmt.Println(job.Name, results[job.ID].Performers())
	}
	// Output:
	// capacity 1 [Amara Chen Hana]
	// capacity 2 [Amara Chen]
	// capacity 4 [Amara]
}

// Watch waits for one job, and reports its status on the way.
func ExampleClient_Watch() {
	c, stop := startCluster(1) // as in the package's example
	defer stop()
	ctx := context.Background()

	job, err := c.Submit(ctx, onCall(2), client.Options{})
	check(err)
	job, err = c.Watch(ctx, job.ID, client.Watcher{Status: func(s client.Status) {
		if p, hasTeam := s.Progress(); hasTeam {
			log.Printf("the optimum is from %v to %v", p.LowerBound, p.Objective)
		}
	}})
	check(err)
	fmt.Println(job.State, job.Status, *job.Objective)
	// Output: done optimal 2
}

// Each run of a scheduled program has a Batch of its own. A run that is repeated finds the jobs that it made before.
func ExampleBatch() {
	c, stop := startCluster(0) // as in the package's example
	defer stop()
	ctx := context.Background()
	options := client.Options{Name: "on-call", Limits: client.Limits{Until: time.Now().Add(time.Hour)}}

	first, _, err := (&client.Batch{Client: c}).Submit(ctx, onCall(2), options)
	check(err)

	retry := &client.Batch{Client: c}
	job, _, err := retry.Submit(ctx, onCall(2), options)
	check(err)
	fmt.Println("a retry finds the same job:", job.ID == first.ID)

	anew := &client.Batch{Client: c, Again: true}
	job, _, err = anew.Submit(ctx, onCall(2), options)
	check(err)
	fmt.Println("Again finds the same job:", job.ID == first.ID)
	// Output:
	// a retry finds the same job: true
	// Again finds the same job: false
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
