//go:build unix

package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

var certified = flag.String("certified", "", "the instance to certify under faults, in place of a generated one")

// branching is an instance whose proof needs rounded cuts and a small tree.
const branching = "--performers 60 --tasks 120 --density 0.1 --capacity 5-11 --seed 1"

func textAt(path ...string) string {
	content, _ := os.ReadFile(filepath.Join(path...))
	return string(content)
}

// failsWith waits for a process, and checks its exit status and that its message has the given words.
func (p *process) failsWith(t *testing.T, status exit.Status, words string) (stdout string) {
	t.Helper()
	if stdout = p.finish(t, status); !strings.Contains(p.stderr.String(), words) {
		t.Errorf("muster %v does not say %q", p.Args[1:], words)
	}
	return stdout
}

func verifies(t *testing.T, claim string, args ...string) {
	t.Helper()
	if said := muster(t, append([]string{"verify"}, args...)...); !strings.Contains(said, claim) {
		t.Errorf("verify %v says %q, not %q", args, said, claim)
	}
}

func verifiesOptimum(t *testing.T, result string, args ...string) {
	t.Helper()
	optimum, _ := json.Marshal(decode[problem.Result](t, result).Objective)
	verifies(t, " is "+string(optimum)+".\n", args...)
}

func TestCertificatesOfEachQuestion(t *testing.T) {
	needs(t, "veripb")
	path, dir := generate(t, branching+" --cost 3-9"), filepath.Join(t.TempDir(), "new", "proof")
	for _, question := range []string{"", "--require p1 --exclude p2", "--max-team 6", "--budget 30.5", "--cover 90%", "--copies 6 --allow-unassigned"} {
		flags, model := strings.Fields(question), filepath.Join(t.TempDir(), "model.opb")
		result := muster(t, append([]string{"solve", path, "--json", "--certificate", dir}, flags...)...)
		verifiesOptimum(t, result, append([]string{path, dir}, flags...)...)
		if muster(t, append([]string{"convert", path, "-o", model}, flags...)...); textAt(model) != textAt(dir, "model.opb") {
			t.Errorf("convert writes another model under %q", question)
		}
	}
	start(t, "solve", path, "--copies=6", "--certificate", dir).finish(t, exit.Infeasible)
	verifies(t, "infeasible", path, dir, "--copies=6")
	start(t, "solve", path, "--alternatives=2", "--certificate", dir).failsWith(t, exit.Usage, "--alternatives")
	start(t, "solve", path, "--certificate", path).failsWith(t, exit.Error, "cannot make the folder")
}

func TestVerifyRejectsWhatWasChanged(t *testing.T) {
	needs(t, "veripb")
	path, dir := generate(t, branching), t.TempDir()
	verifiesOptimum(t, muster(t, "solve", path, "--json", "--certificate", dir), path, dir)
	start(t, "verify", path, dir, "--exclude=p1").failsWith(t, exit.Error, "not the model of this instance")
	other := file(t, "other.json", regexp.MustCompile(`"capacity": ?5\b`).ReplaceAllString(textAt(path), `"capacity":6`))
	start(t, "verify", other, dir).failsWith(t, exit.Error, "not the model of this instance")
	startUnder(t, []string{"env", "PATH=" + t.TempDir()}, "verify", path, dir).failsWith(t, exit.Error, "cargo install veripb")

	for _, change := range []struct{ file, from, to, words string }{
		{"model.opb", `>= 1 ;`, `>= 2 ;`, "not the model"},
		{"model.opb", `\z`, "1 y1 >= 1 ;\n", "not the model"},
		{"proof.pbp", `(?s)\noutput NONE.*`, "\n", "VeriPB"},
		{"proof.pbp", `(?s)\nend pseudo.*`, "\n", "VeriPB"},
		{"proof.pbp", `\n@true`, "\na 1 y1 1 y2 >= 1 ;\n@true", "unchecked assumptions"},
		{"proof.pbp", `conclusion .*`, "conclusion NONE ;", "NO CONCLUSION"},
	} {
		changed := t.TempDir()
		for _, name := range []string{"model.opb", "proof.pbp"} {
			content := textAt(dir, name)
			if name == change.file {
				content = regexp.MustCompile(change.from).ReplaceAllString(content, change.to)
			}
			if err := os.WriteFile(filepath.Join(changed, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		start(t, "verify", path, changed).failsWith(t, exit.Error, change.words)
	}
}

func TestAStoppedRunsBoundsAreCertifiedAndCannotBeRaised(t *testing.T) {
	needs(t, "veripb")
	path, dir := generate(t, endless), t.TempDir()
	p := start(t, "solve", path, "--gap=0.5", "--json", "--certificate", dir)
	result := decode[problem.Result](t, p.finish(t, 0))
	conclusion := regexp.MustCompile(`conclusion BOUNDS (\d+) `)
	bound := decode[float64](t, conclusion.FindStringSubmatch(textAt(dir, "proof.pbp"))[1])
	if verifies(t, fmt.Sprintf("between %v and %v", bound, *result.Objective), path, dir); bound < result.LowerBound {
		t.Errorf("certified %v of %v", bound, result.LowerBound)
	}
	raised := conclusion.ReplaceAllString(textAt(dir, "proof.pbp"), fmt.Sprintf("conclusion BOUNDS %v ", bound+1))
	if err := os.WriteFile(filepath.Join(dir, "proof.pbp"), []byte(raised), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, "verify", path, dir).failsWith(t, exit.Error, "VeriPB rejects")
}

func TestACertificateOutOfTimeShowsBothBounds(t *testing.T) {
	needs(t, "veripb")
	path, dir := generate(t, "--performers 100 --tasks 200 --density 0.08"), t.TempDir()
	start(t, "solve", path, "-q", "--certificate", dir, "--certificate-time-limit=1ns").failsWith(t, 0, "and the search reported")
	verifies(t, "between", path, dir)
}

func TestACertificateWithoutRoomKeepsTheResult(t *testing.T) {
	path := generate(t, "--performers 120 --tasks 200 --density 0.08 --capacity 10-16")
	for words, limit := range map[string]string{"raise --certificate-max-mb": `exec "$@" --certificate-max-mb=1`, "file too large": `ulimit -f 1000; exec "$@"`} {
		dir := t.TempDir()
		result := startUnder(t, []string{"sh", "-c", limit, "sh"}, "solve", path, "--json", "--certificate", dir).failsWith(t, exit.Error, words)
		muster(t, "check", path, file(t, "result.json", result))
		start(t, "verify", path, dir).failsWith(t, exit.Error, "has no proof.pbp")
	}
}

// The build has a rounding that asks for a little too much.
func TestAWrongCutIsRejected(t *testing.T) {
	needs(t, "veripb")
	source, _ := filepath.Abs("../../bnb/internal/cuts/rounding.go")
	right := "s.need, f = r.roundNeed(s.need)\n"
	if !strings.Contains(textAt(source), right) {
		t.Fatal("the rounding has changed; choose another place for the fault")
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": map[string]string{source: file(t, "rounding.go", strings.Replace(textAt(source), right, right+"s.need++\n", 1))}})
	faulty := filepath.Join(t.TempDir(), "muster")
	if said, err := exec.Command("go", "build", "-overlay", file(t, "overlay.json", string(overlay)), "-o", faulty, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	path, dir := generate(t, branching), t.TempDir()
	launch(t, []string{faulty}, "solve", path, "--threads=1", "--certificate", dir).finish(t, 0)
	start(t, "verify", path, dir).failsWith(t, exit.Error, "VeriPB rejects")
}

func TestFaultsWhileAClusterCertifies(t *testing.T) {
	needs(t, "veripb")
	c, path, dir := startCluster(t, 3), *certified, t.TempDir()
	if path == "" {
		path = generate(t, hard)
	}
	crew := [2]*process{c.start("worker", "--threads=1", "--log-level=debug"), c.start("worker", "--threads=1", "--log-level=debug")}
	job := c.run("submit", path)
	c.start("submit", path, "--wait").finish(t, 0)
	client := c.start("result", job, "--certificate", dir)
	eventually(t, "both workers have proved a piece, and some is on the disk", func() bool {
		proved := func(p *process) bool { return strings.Contains(p.stderr.String(), "piece of a certificate proved") }
		return proved(crew[0]) && proved(crew[1]) && textAt(dir, "proof.unfinished.json") != ""
	})
	_ = client.Process.Signal(os.Interrupt)
	client.failsWith(t, exit.Error, "The same command goes on")

	client = c.start("result", job, "--json", "--certificate", dir)
	eventually(t, "the client has resumed", func() bool { return strings.Contains(client.stderr.String(), "resuming the certificate") })
	crew[0].kill()
	c.coordinators[c.leader()].kill()
	if textAt(dir, "proof.pbp") != "" {
		t.Fatal("the certificate was finished too soon")
	}
	verifiesOptimum(t, client.finish(t, 0), path, dir)
}

func TestAClusterCertifiesUnderRolesOnceAWorkerHasRoom(t *testing.T) {
	needs(t, "veripb")
	const token = "--token=a-token-that-is-long-enough-for-a-cluster"
	c := newCluster(t, 1)
	c.own = append(c.own, token)
	c.startAll()
	role := func(name string) string {
		return "--token=" + strings.TrimSpace(muster(t, "token", "--role", name, token))
	}
	submit, work := role("submit"), role("worker")
	path, dir := generate(t, "--performers 150 --tasks 1500 --density 0.3 --capacity 5-9"), t.TempDir()
	job, first := c.run("submit", path, "--allow-unassigned", submit), c.start("worker", work)
	c.run("submit", path, "--allow-unassigned", "--wait", submit)
	verifiesOptimum(t, c.run("result", job, "--json", "--certificate", dir, submit), path, dir, "--allow-unassigned")
	path = generate(t, branching)
	job = c.run("submit", path, "--max-team=6", submit)
	plan := file(t, "plan.json", c.run("submit", path, "--max-team=6", "--wait", "--json", submit))
	verifiesOptimum(t, c.run("result", job, "--json", "--certificate", dir, submit), path, dir, "--max-team=6")
	job = c.run("submit", path, "--keep", plan, submit)
	c.run("submit", path, "--keep", plan, "--wait", submit)
	c.start("result", job, "--certificate", dir, submit).failsWith(t, exit.Error, "--keep adds a second")

	path = generate(t, "--performers 150 --tasks 1500 --density 0.3 --capacity 40-120")
	job = c.run("submit", path, submit)
	c.run("submit", path, "--wait", submit)
	c.start("result", job, "--certificate", dir, role("read")).failsWith(t, exit.Error, "may not do this")
	_ = first.Process.Signal(os.Interrupt)
	first.finish(t, 0)
	client := c.start("result", job, "--certificate", dir, submit)
	eventually(t, "the client waits", func() bool { return strings.Contains(client.stderr.String(), "waits for a worker") })
	c.start("worker", "--memory-mb=1", work)
	client.failsWith(t, exit.Error, "start a worker with more")
	c.start("worker", work)
	eventually(t, "both workers have joined", func() bool { return len(decode[api.Cluster](t, c.run("cluster", "--json", submit)).Workers) == 2 })
	verifiesOptimum(t, c.run("result", job, "--json", "--certificate", dir, submit), path, dir)
}

func TestACertificateLocksItsFolderAndAsksForWorkers(t *testing.T) {
	c, path, dir := startCluster(t, 1), generate(t, hard), t.TempDir()
	cluster := func() api.Cluster { return decode[api.Cluster](t, c.run("cluster", "--json")) }
	job, worker := c.run("submit", path), c.start("worker")
	c.run("submit", path, "--wait")
	_ = worker.Process.Signal(os.Interrupt)
	worker.finish(t, 0)
	eventually(t, "no worker is there or wanted", func() bool { now := cluster(); return len(now.Workers)+now.DesiredWorkers == 0 })

	first := c.start("result", job, "--certificate", dir)
	eventually(t, "the client waits", func() bool { return strings.Contains(first.stderr.String(), "waits for a worker") })
	if wanted := cluster().DesiredWorkers; wanted != 1 {
		t.Errorf("a certificate without workers asks for %d", wanted)
	}
	c.start("result", job, "--certificate", dir).failsWith(t, exit.Error, "another muster command is using the folder")
	start(t, "solve", example, "--certificate", dir).failsWith(t, exit.Error, "another muster command is using the folder")
	c.start("worker", "--threads=1")
	eventually(t, "a second worker is wanted", func() bool { return cluster().DesiredWorkers == 2 })
	first.kill()
	muster(t, "solve", example, "--certificate", dir)
}
