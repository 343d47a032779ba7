package main

import (
	"io"
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// hard takes one thread some seconds, and its first team is far from the best.
const hard = "--performers 140 --tasks 280 --density 0.06 --capacity 12-22 --seed 6"

type cluster struct {
	*testing.T
	api.Client
	address, dir string
	coordinator  *process
}

func startCluster(t *testing.T) *cluster {
	c := &cluster{T: t, address: freeAddress(), dir: t.TempDir()}
	c.Servers = []string{c.address}
	c.startCoordinator()
	return c
}

func (c *cluster) startCoordinator() {
	c.coordinator = start(c.T, "coordinator", "--data-dir", c.dir, "--listen", c.address, "--lease-timeout", "2s")
	eventually(c.T, "the coordinator is ready", func() bool { return strings.Contains(c.coordinator.stderr.String(), "ready") })
}

func (c *cluster) start(args ...string) *process {
	return start(c.T, append(args, "--server", c.address)...)
}

func (c *cluster) run(args ...string) string {
	return strings.TrimSpace(c.start(args...).finish(c.T, 0))
}

func (c *cluster) workers() []api.Worker {
	view, _ := c.Cluster(c.Context())
	return view.Workers
}

func (c *cluster) status(job string) api.Status {
	status, _ := c.Status(c.Context(), job, 0)
	return status
}

func sameOptimum(t *testing.T, path, result string) {
	t.Helper()
	muster(t, "check", path, file(t, "result.json", result))
	got, want := decode[problem.Result](t, result), decode[problem.Result](t, muster(t, "solve", path, "--json"))
	if got.Status != problem.Optimal || *got.Objective != *want.Objective {
		t.Errorf("%s at %v, but solve proves %v", got.Status, *got.Objective, *want.Objective)
	}
}

func TestTwoWorkersShareAProofAndOneIsKilled(t *testing.T) {
	// Whether both close a subtree while there is still work for both is up to timing, so this may take a few goes.
	path := generate(t, hard)
	for range 10 {
		if killInMidProof(t, path) {
			return
		}
	}
	t.Error("no worker could be killed in mid-proof")
}

func killInMidProof(t *testing.T, path string) (killed bool) {
	c := startCluster(t)
	victim := c.start("worker", "--threads", "1")
	c.start("worker", "--threads", "1")
	eventually(t, "both have joined", func() bool { return len(c.workers()) == 2 })
	job := c.run("submit", path)
	eventually(t, "both have closed a subtree, and a team has gone from one to the other", func() bool {
		w := c.workers()
		killed = len(w) == 2 && w[0].Closed > 0 && w[1].Closed > 0 && w[0].Leases+w[1].Leases == 2 && w[0].TeamsReceived+w[1].TeamsReceived > 0
		return killed || c.status(job).State == "done"
	})
	victim.kill()
	eventually(t, "the job is done", func() bool { return c.status(job).State == "done" })
	sameOptimum(t, path, c.run("result", job, "--json"))
	return killed && strings.Contains(c.coordinator.stderr.String(), "subtrees released")
}

func TestAProofOutlivesItsCoordinator(t *testing.T) {
	c, path := startCluster(t), generate(t, hard)
	c.start("worker", "--threads", "2")
	waiting := c.start("submit", path, "--wait", "--json")
	job := ""
	eventually(t, "nodes are on record", func() bool {
		_, rest, _ := strings.Cut(waiting.stderr.String(), " is job ")
		job, _, _ = strings.Cut(rest, "\n")
		return job != "" && c.status(job).Nodes > 0
	})
	before := c.status(job)
	c.coordinator.kill()
	c.startCoordinator()
	if after := c.status(job); after.Nodes < before.Nodes || after.LowerBound < before.LowerBound || *after.Objective > *before.Objective {
		t.Errorf("went from %+v to %+v", before, after)
	}
	sameOptimum(t, path, waiting.finish(t, 0))
}

func TestAStoppedWorkerHandsBackItsSubtree(t *testing.T) {
	c := startCluster(t)
	job := c.run("submit", generate(t, endless))
	if status := c.run("status", job); !strings.Contains(status, "no worker is connected") {
		t.Errorf("got %s", status)
	}
	c.start("result", job).finish(t, exitUnknown)
	worker := c.start("worker", "--threads", "2")
	eventually(t, "both threads have a subtree", func() bool { return c.status(job).Open >= 2 })
	_ = worker.Process.Signal(syscall.SIGTERM)
	worker.finish(t, 0)
	if s := decode[api.Status](t, c.run("status", job, "--json")); s.Workers != 0 || s.Open < 2 || s.State != "running" {
		t.Errorf("got %+v", s)
	}
	if r := decode[problem.Result](t, c.run("result", job, "--json")); r.Status != problem.Feasible || r.StopReason != problem.StopRunning {
		t.Errorf("got %s, %s", r.Status, r.StopReason)
	}
}

func TestSubmitEndsAsSolveDoes(t *testing.T) {
	c, path := startCluster(t), generate(t, endless)
	c.start("worker")
	for flag, want := range map[string]problem.StopReason{"--time-limit=2s": problem.StopTimeLimit, "--gap=0.5": problem.StopGap} {
		if r := decode[problem.Result](t, c.run("submit", path, "--wait", "--json", flag)); r.StopReason != want {
			t.Errorf("%s: stopped for %s", flag, r.StopReason)
		}
	}
	c.start("submit", example, "--wait", "--exclude", "Dana,Hana").finish(t, exitInfeasible)
}

func TestSolveResumesAfterAKill(t *testing.T) {
	path, dir := generate(t, hard), t.TempDir()
	args := []string{"solve", path, "--json", "--workers", "2", "--data-dir", dir}
	first := start(t, args...)
	eventually(t, "the proof is under way", func() bool { return strings.Count(first.stderr.String(), "best") >= 1 })
	first.kill()
	second := start(t, args...)
	sameOptimum(t, path, second.finish(t, 0))
	other := start(t, "solve", example, "--data-dir", dir)
	if other.finish(t, exitError); !strings.Contains(second.stderr.String(), "resuming") || !strings.Contains(other.stderr.String(), "another instance") {
		t.Error("the same instance must resume, and another must be refused")
	}
}

func TestAFolderOrPortInUseIsRefused(t *testing.T) {
	c := startCluster(t)
	for want, p := range map[string]*process{
		"in use by another muster": start(t, "coordinator", "--data-dir", c.dir, "--listen", freeAddress()),
		"--listen":                 start(t, "coordinator", "--data-dir", t.TempDir(), "--listen", c.address),
	} {
		if p.finish(t, exitError); !strings.Contains(p.stderr.String(), want) {
			t.Errorf("want %q in the error", want)
		}
	}
}

func TestHTTP(t *testing.T) {
	c := startCluster(t)
	instance, _ := os.ReadFile(example)
	for _, r := range []struct {
		target, body, header string
		code                 int
		want                 string
	}{
		{"POST /v1/jobs?name=crew&exclude=Dana", string(instance), "Idempotency-Key: a", 200, `"name":"crew","state":"queued"`},
		{"POST /v1/jobs?name=again&exclude=Dana", string(instance), "Idempotency-Key: a", 200, `"name":"crew"`},
		{"POST /v1/jobs", "p ds 1 0", "Idempotency-Key: a", 409, "another instance"},
		{"POST /v1/jobs", "{", "", 400, "line 1"},
		{"POST /v1/jobs?timelimit=1s", "p ds 1 0", "", 400, "time_limit"},
		{"POST /v1/jobs", "p ds 1 0", "Origin: http://elsewhere.example", 403, "cross-origin"},
		{"GET /v1/jobs", "", "Host: elsewhere.example", 403, "loopback"},
		{"GET /v1/jobs", "", "", 200, "crew"},
		{"GET /v1/jobs/nothing", "", "", 404, "no job"},
		{"GET /readyz", "", "", 200, "ok"},
	} {
		method, path, _ := strings.Cut(r.target, " ")
		request, _ := http.NewRequest(method, "http://"+c.address+path, strings.NewReader(r.body))
		if name, value, has := strings.Cut(r.header, ": "); name == "Host" {
			request.Host = value
		} else if has {
			request.Header.Set(name, value)
		}
		answer, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(answer.Body)
		if answer.Body.Close(); answer.StatusCode != r.code || !strings.Contains(string(body), r.want) {
			t.Errorf("%s: got %d %s, want %d with %s", r.target, answer.StatusCode, body, r.code, r.want)
		}
	}
}
