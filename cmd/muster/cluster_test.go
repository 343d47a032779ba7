package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

func TestTwoWorkersShareAProofAndOneIsKilled(t *testing.T) {
	// Whether a team goes from one to the other while there is still work for both is up to timing, so this may take a few goes.
	path := generate(t, hard)
	for range 10 {
		if killInMidProof(t, path) {
			return
		}
	}
	t.Error("no worker could be killed in mid-proof")
}

func killInMidProof(t *testing.T, path string) (killed bool) {
	c := startCluster(t, 1)
	victim := c.start("worker", "--threads", "1")
	c.start("worker", "--threads", "1")
	eventually(t, "both have joined", func() bool { return len(c.workers()) == 2 })
	job := c.run("submit", path)
	eventually(t, "both have searched, and a team has gone from one to the other", func() bool {
		w := c.workers()
		killed = len(w) == 2 && w[0].Nodes > 0 && w[1].Nodes > 0 && w[0].Leases+w[1].Leases == 2 && w[0].TeamsReceived+w[1].TeamsReceived > 0
		return killed || c.status(job).State == "done"
	})
	victim.kill()
	eventually(t, "the job is done", func() bool { return c.status(job).State == "done" })
	sameOptimum(t, path, c.run("result", job, "--json"))
	return killed && strings.Contains(c.coordinators[0].stderr.String(), "leases expired")
}

func TestAStoppedWorkerHandsBackItsSubtree(t *testing.T) {
	c := startCluster(t, 1)
	job := c.run("submit", generate(t, endless))
	if status := c.run("status", job); !strings.Contains(status, "no worker is connected") {
		t.Errorf("got %s", status)
	}
	c.start("result", job).finish(t, exit.Unknown)
	worker := c.start("worker", "--threads", "2")
	eventually(t, "both threads have a subtree", func() bool { return c.status(job).Open >= 2 })
	_ = worker.Process.Signal(syscall.SIGTERM)
	worker.finish(t, 0)
	if s := decode[client.Status](t, c.run("status", job, "--json")); s.Workers != 0 || s.Open < 2 || s.State != "running" {
		t.Errorf("got %+v", s)
	}
	if r := decode[problem.Result](t, c.run("result", job, "--json")); r.Status != problem.Feasible || r.StopReason != problem.StopRunning {
		t.Errorf("got %s, %s", r.Status, r.StopReason)
	}
}

func TestSubmitEndsAsSolveDoes(t *testing.T) {
	c, path := startCluster(t, 1), generate(t, endless)
	c.start("worker")
	for flag, want := range map[string]problem.StopReason{"--time-limit=2s": problem.StopTimeLimit, "--gap=0.5": problem.StopGap} {
		if r := decode[problem.Result](t, c.run("submit", path, "--wait", "--json", flag)); r.StopReason != want {
			t.Errorf("%s: stopped for %s", flag, r.StopReason)
		}
	}
	c.start("submit", example, "--wait", "--exclude", "Dana,Hana").finish(t, exit.Infeasible)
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
	if other.finish(t, exit.Error); !strings.Contains(second.stderr.String(), "resuming") || !strings.Contains(other.stderr.String(), "another instance") {
		t.Error("the same instance must resume, and another must be refused")
	}
}

func TestAFolderOrPortInUseIsRefused(t *testing.T) {
	c := startCluster(t, 1)
	for want, p := range map[string]*process{
		"in use by another muster": start(t, "coordinator", "--data-dir", c.dirs[0], "--listen", freeAddress()),
		"--listen":                 start(t, "coordinator", "--data-dir", t.TempDir(), "--listen", c.addresses[0]),
	} {
		if p.finish(t, exit.Error); !strings.Contains(p.stderr.String(), want) {
			t.Errorf("want %q in the error", want)
		}
	}
}

func TestABatchIsSafeToRepeatAndWritesItsResults(t *testing.T) {
	c, out := startCluster(t, 1), filepath.Join(t.TempDir(), "results")
	in := filepath.Dir(generate(t, endless))
	crew, _ := os.ReadFile(example)
	for name, content := range map[string][]byte{"=crew.json": crew, "broken.json": []byte("{"), "notes.md": nil} {
		_ = os.WriteFile(filepath.Join(in, name), content, 0o600)
	}
	first, again := c.start("submit", in, "--time-limit=1s").finish(t, exit.Error), c.start("submit", in, "--time-limit=1s").finish(t, exit.Error)
	if first != again || len(strings.Fields(first)) != 2 || len(decode[[]client.Status](t, c.run("jobs", "--json"))) != 2 {
		t.Fatalf("got the jobs %q and then %q", first, again)
	}
	c.start("worker")
	_ = os.Remove(filepath.Join(in, "broken.json"))
	table := c.run("submit", in, "--time-limit=1s", "--wait", "-o", out)
	summary, _ := os.ReadFile(filepath.Join(out, "summary.csv"))
	if !strings.Contains(table, "proved optimal") || !strings.Contains(string(summary), "\n'=crew.json,"+strings.Fields(first)[0]+",done,optimal,5,5,") {
		t.Errorf("got\n%s\n%s", table, summary)
	}
	muster(t, "check", example, filepath.Join(out, "=crew.json"))
}

func TestAStartIsNeverWorsened(t *testing.T) {
	c, path := startCluster(t, 1), generate(t, endless)
	c.start("worker")
	good := muster(t, "solve", path, "--json", "--time-limit=1s")
	args := []string{path, "--json", "--gap=0.99", "--start", file(t, "start.json", good)}
	for _, out := range []string{muster(t, append([]string{"solve"}, args...)...), c.run(append([]string{"submit", "--wait"}, args...)...)} {
		if got, want := *decode[problem.Result](t, out).Objective, *decode[problem.Result](t, good).Objective; got > want {
			t.Errorf("started from %v and ended at %v", want, got)
		}
	}
}

func TestABackupCarriesAProofToAnotherCluster(t *testing.T) {
	from, to, path, backup := startCluster(t, 1), startCluster(t, 1), generate(t, hard), filepath.Join(t.TempDir(), "backup")
	worker, job := from.start("worker", "--threads=1"), from.run("submit", path)
	before := from.underWay(job)
	from.run("backup", backup)
	worker.kill()
	to.run("restore", backup)
	if after := to.status(job); after.Nodes < before.Nodes || !after.Active() || after.Workers != 0 {
		t.Errorf("went from %+v to %+v", before, after)
	}
	to.start("worker")
	to.finishes(job, path)
}
