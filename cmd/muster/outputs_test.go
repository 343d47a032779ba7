package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
)

func wantFiles(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		if content, err := os.ReadFile(filepath.Join(dir, name)); len(content) == 0 {
			t.Errorf("%s was not written: %v", name, err)
		}
	}
}

func TestEveryOutputIsWritten(t *testing.T) {
	c := startCluster(t, 1)
	c.start("worker", "--threads=1")
	job := c.run("submit", example)
	for _, command := range []string{"solve " + example, "curve " + example, "convert " + example, "gen", "submit --wait " + example, "result " + job} {
		dir := t.TempDir()
		c.run(append(strings.Fields(command), "-o", filepath.Join(dir, "a,b.csv"), "-o", filepath.Join(dir, "c.json"))...)
		wantFiles(t, dir, "a,b.csv", "c.json")
	}

	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	muster(t, "solve", example, "MUSTER_OUTPUT="+in("d,e.csv"))
	muster(t, "solve", example, "--config", file(t, "c.yaml", fmt.Sprintf("output: [%q, %q]", in("f,g.csv"), in("h.xlsx"))))
	c.run("submit", filepath.Dir(generate(t, "--density=0.5")), "--wait", "-o", in("one"), "-o", in("two"))
	wantFiles(t, dir, "d,e.csv", "f,g.csv", "h.xlsx", "one/instance.json", "one/summary.csv", "two/instance.json", "two/summary.csv")
	muster(t, "check", example, in("f,g.csv"))
	muster(t, "check", example, in("h.xlsx"))

	start(t, "solve", example, "-o", in("first.pdf"), "-o", in("second.csv")).finish(t, exit.Usage)
}

func TestABatchRefusesAFileForItsFolder(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.xlsx")
	p := start(t, "submit", filepath.Dir(generate(t, "")), "--wait", "-o", path, "--server", freeAddress())
	p.finish(t, exit.Usage)
	if _, err := os.Stat(path); err == nil || !strings.Contains(p.stderr.String(), "-o results/") {
		t.Errorf("it must make nothing, and say what to do: %s", p.stderr.String())
	}
}

func TestARepeatedFlagThatDropsAValueSaysSo(t *testing.T) {
	plan := file(t, "plan.json", muster(t, "solve", example, "--json"))
	for first, warns := range map[string]bool{"other.json": true, plan: false} {
		p := start(t, "solve", example, "--start", first, "--start", plan)
		if p.finish(t, 0); strings.Contains(p.stderr.String(), "--start takes one value") != warns {
			t.Errorf("after --start %s it said: %s", first, p.stderr.String())
		}
	}
}
