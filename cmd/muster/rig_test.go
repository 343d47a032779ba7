package main

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// hard is an instance that takes one thread some seconds, and whose first team is far from the best.
const hard = "--performers 140 --tasks 280 --density 0.06 --capacity 12-22 --seed 6"

// sparse is a plain set cover. The search by unsatisfiable cores proves it in some seconds, and the tree search takes far longer.
const sparse = "points --tasks 14000 --radius 0.01375 --seed 1"

// cluster is coordinators as real processes. It is asked through the commands, as a user would.
type cluster struct {
	*testing.T
	addresses, dirs []string
	coordinators    []*process
	flags           []string           // for every process
	own             []string           // for coordinators
	under           func(int) []string // the wrapper of a coordinator, or for -1 of the others
}

func newCluster(t *testing.T, size int) *cluster {
	c := &cluster{T: t, coordinators: make([]*process, size), under: func(int) []string { return nil }, own: []string{"--lease-timeout=2s"}}
	for range size {
		c.addresses, c.dirs = append(c.addresses, freeAddress()), append(c.dirs, t.TempDir())
	}
	return c
}

func startCluster(t *testing.T, size int) *cluster { return newCluster(t, size).startAll() }

func (c *cluster) startAll() *cluster {
	for k := range c.coordinators {
		c.startCoordinator(k)
	}
	for k := range c.coordinators {
		c.awaitReady(k)
	}
	return c
}

func (c *cluster) startCoordinator(k int) {
	args := slices.Concat([]string{"coordinator", "--data-dir", c.dirs[k], "--listen", c.addresses[k]}, c.flags, c.own)
	if len(c.addresses) > 1 {
		args = append(args, "--peers", strings.Join(c.addresses, ","))
	}
	c.coordinators[k] = startUnder(c.T, c.under(k), args...)
}

func (c *cluster) awaitReady(k int) {
	c.Helper()
	eventually(c.T, "a coordinator is ready", func() bool { return strings.Contains(c.coordinators[k].stderr.String(), "coordinator ready") })
}

func (c *cluster) start(args ...string) *process {
	return startUnder(c.T, c.under(-1), slices.Concat(args, c.flags, []string{"MUSTER_SERVER=" + strings.Join(c.addresses, ",")})...)
}

func (c *cluster) run(args ...string) string {
	c.Helper()
	return strings.TrimSpace(c.start(args...).finish(c.T, 0))
}

func (c *cluster) view() api.Cluster { return decode[api.Cluster](c.T, c.run("cluster", "--json")) }

func (c *cluster) workers() []api.Worker { return c.view().Workers }

func (c *cluster) leader() int { return slices.Index(c.addresses, c.view().Leader) }

func (c *cluster) status(job string) client.Status {
	return decode[client.Status](c.T, c.run("status", job, "--json"))
}

// underWay waits until the job is in mid-proof.
func (c *cluster) underWay(job string) (status client.Status) {
	c.Helper()
	eventually(c.T, "nodes are on record", func() bool { status = c.status(job); return status.Nodes > 0 })
	if !status.Active() {
		c.Fatalf("the proof ended too soon: %+v", status)
	}
	return status
}

func (c *cluster) finishes(job, path string) {
	c.Helper()
	eventually(c.T, "the job has ended", func() bool { return c.status(job).Ended() })
	sameOptimum(c.T, path, c.run("result", job, "--json"))
}

var optima sync.Map // by the instance's content

func sameOptimum(t *testing.T, path, result string) {
	t.Helper()
	muster(t, "check", path, file(t, "result.json", result))
	content, _ := os.ReadFile(path)
	want, known := optima.Load(string(content))
	if !known {
		want = *decode[problem.Result](t, muster(t, "solve", path, "--json")).Objective
		optima.Store(string(content), want)
	}
	if got := decode[problem.Result](t, result); got.Status != problem.Optimal || *got.Objective != want {
		t.Errorf("%s at %v, but solve proves %v", got.Status, *got.Objective, want)
	}
}
