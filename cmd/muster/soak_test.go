package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

var soak = flag.Duration("soak", 0, "repeat full batches, of 200 jobs with one of 50 MB, for this long; without it one small batch runs")

// TestSoak submits batches while a random coordinator or worker is killed, and restarted, every few seconds.
func TestSoak(t *testing.T) {
	jobs, largest, pause := 12, 4_000, time.Second
	if *soak > 0 {
		jobs, largest, pause = 200, 250_000, 3*time.Second
	}
	c := newCluster(t, 3)
	c.own = nil
	crew := []*process{c.startAll().start("worker", "--threads=1"), c.start("worker", "--threads=1")}
	for round, end := 0, time.Now().Add(*soak); round == 0 || time.Now().Before(end); round++ {
		in, out, instances := t.TempDir(), t.TempDir(), map[string]*problem.Instance{}
		for k := range jobs {
			shape := problem.Shape{Performers: 100, Tasks: 180, MinCapacity: 8, MaxCapacity: 16, Seed: uint64(round*jobs + k)}
			instance, _ := shape.Matrix(0.07)
			if k == jobs/2 {
				instance = blocks(largest, round)
			}
			instances[fmt.Sprint(k, ".json")] = instance
			file, _ := os.Create(filepath.Join(in, fmt.Sprint(k, ".json")))
			if format.WriteInstance(file, instance) != nil || file.Close() != nil {
				t.Fatal("cannot write an instance")
			}
		}
		kills, batch := 0, c.start("submit", in, "--wait", "--quiet", "--allow-unassigned", "-o", out)
		for running := true; running; {
			select {
			case <-batch.done:
				running = false
			case <-time.After(pause):
				if k := rand.IntN(5); k < 3 {
					c.coordinators[k].kill()
					c.startCoordinator(k)
					c.awaitReady(k)
				} else {
					crew[k-3].kill()
					crew[k-3] = c.start("worker", "--threads=1")
				}
				kills++
			}
		}
		batch.finish(t, 0)
		verifyBatch(c, instances, out)
		info, _ := os.Stat(filepath.Join(in, fmt.Sprint(jobs/2, ".json")))
		t.Logf("round %d: %d jobs, the largest of %d MB, and %d kills", round, jobs, info.Size()/1e6, kills)
		_, _ = os.RemoveAll(in), os.RemoveAll(out)
	}
}

// blocks is an instance that is large but soon proved: blocks of ten tasks, each with its own ten performers.
func blocks(size, salt int) *problem.Instance {
	in := &problem.Instance{}
	for i := range size + salt {
		p := problem.Performer{Name: fmt.Sprint("p", i), Capacity: new(3 + i%4)}
		for j := i - i%10; j < min(i-i%10+10, size+salt); j++ {
			p.Tasks = append(p.Tasks, j)
		}
		in.Tasks, in.Performers = append(in.Tasks, problem.Task{Name: fmt.Sprint("task", i)}), append(in.Performers, p)
	}
	return in
}

// verifyBatch demands one job for each instance, with the optimum that a lone process finds, and deletes them.
func verifyBatch(c *cluster, instances map[string]*problem.Instance, out string) {
	statuses, remove := decode[[]client.Status](c.T, c.run("jobs", "--json")), []string{"delete"}
	if len(statuses) != len(instances) {
		c.Fatalf("%d files became %d jobs", len(instances), len(statuses))
	}
	for _, s := range statuses {
		text, _ := os.ReadFile(filepath.Join(out, s.Name))
		in, got := instances[s.Name], decode[problem.Result](c.T, string(text))
		in.AllowUnassigned = true
		want, _ := bnb.Solve(c.Context(), in, bnb.Options{})
		if err := problem.Check(in, &got); err != nil || s.State != "done" || got.Status != problem.Optimal || *got.Objective != *want.Objective {
			c.Fatalf("%+v: %v; want optimal at %v", s, err, *want.Objective)
		}
		remove = append(remove, s.ID)
	}
	c.run(remove...)
}
