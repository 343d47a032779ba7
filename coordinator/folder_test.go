package coordinator

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

var newFixture = flag.String("fixture", "", "write a data folder of the present format here; never replace an old one")

func halfDone() *problem.Instance {
	return must(problem.Shape{Performers: 120, Tasks: 220, MinCapacity: 12, MaxCapacity: 20, Seed: 3}.Matrix(0.07))
}

// restarted has costs, so that its root fixes most performers and the proof goes on in a smaller part.
func restarted() *problem.Instance {
	return must(problem.Shape{Performers: 2000, Tasks: 200, MinCost: 5, MaxCost: 100, Seed: 1}.Matrix(0.05))
}

// A fixture has a job that is done, and one that is half done, partly in a snapshot and partly in the log. From format 2 on it
// also has a job that has restarted.
func TestWriteFixture(t *testing.T) {
	if *newFixture == "" {
		t.Skip("needs -fixture")
	}
	n := started(t, config(*newFixture))
	stop := withWorker(t, n, 2)
	must(n.service.Status(t.Context(), must(n.submit(small(1), client.Options{Key: "done", Name: "done"})), time.Minute))
	again := must(n.submit(restarted(), client.Options{Key: "restarted", Name: "restarted"}))
	eventually(t, "it has restarted", func() (has bool) {
		n.service.Read(func(l *ledger.Ledger) { has = len(l.Job(again).Restarts) > 0 })
		return has
	})
	if must(n.service.Control(again, "pause", client.Limits{})).Status != problem.Feasible {
		t.Fatal("the proof ended too soon")
	}
	id := must(n.submit(halfDone(), client.Options{Key: "half", Name: "half", Priority: 2, Start: []string{"p1"}}))
	eventually(t, "there is a team", func() bool { return n.now(id).Objective != nil })
	must(0, n.service.TakeSnapshot(t.Context()))
	eventually(t, "the proof is under way", func() bool { return n.now(id).Explored > 0.2 })
	stop()
	conn := must(n.Connect())
	defer conn.Close()
	must(transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: protocol.Holder{Worker: "killed"}}))
}

func copyOf(t *testing.T, fixture string) string {
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(fixture)))
	return dir
}

func TestEveryStoredFormatOpensAndFinishes(t *testing.T) {
	fixtures := must(filepath.Glob("testdata/format*"))
	if len(fixtures) != ledger.Version {
		t.Fatalf("format %d needs a fixture for each version, and there are %v", ledger.Version, fixtures)
	}
	for _, fixture := range fixtures {
		dir := copyOf(t, fixture)
		n := started(t, config(dir))
		if label := must(os.ReadFile(filepath.Join(dir, "muster.json"))); !bytes.Contains(label, fmt.Append(nil, `"format":`, ledger.Version)) {
			t.Errorf("%s is labelled %s", fixture, label)
		}
		if s := n.now(protocol.JobID("half")); !s.Active() || s.Explored < 0.2 || s.Explored == 1 || s.Priority != 2 || n.now(protocol.JobID("done")).State != "done" {
			t.Fatalf("%s: got %+v", fixture, must(n.service.Jobs()))
		}
		withWorker(t, n, 2)
		instances := map[string]*problem.Instance{"done": small(1), "half": halfDone()}
		if fixture != fixtures[0] {
			instances["restarted"] = restarted()
			must(n.service.Control(protocol.JobID("restarted"), "resume", client.Limits{}))
		}
		for key, in := range instances {
			must(n.service.Status(t.Context(), protocol.JobID(key), time.Minute))
			got, want := must(n.service.Result(t.Context(), protocol.JobID(key))), must(bnb.Solve(t.Context(), in, bnb.Options{}))
			if problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective {
				t.Errorf("%s: %s ended %s at %v, want %v", fixture, key, got.Status, *got.Objective, *want.Objective)
			}
		}
	}
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			files[path] = string(must(os.ReadFile(path)))
		}
		return nil
	})
	return files
}

func TestAFolderThatCannotBeUsedIsLeftAlone(t *testing.T) {
	half := func(data []byte) []byte { return data[:len(data)/8] }
	for _, c := range []struct {
		file  string
		spoil func([]byte) []byte
		want  string
	}{
		{"muster.json", func([]byte) []byte { return []byte(`{"format": 99}`) }, "newer release"},
		{"muster.json", func([]byte) []byte { return []byte(`{"format": 1, "self": "a:1", "peers": ["a:1"]}`) }, "belongs to a:1"},
		{"muster.json", half, "damaged"},
		{"raft.db", half, "damaged"},
		{"raft.db", func([]byte) []byte { return nil }, "damaged"},
		{"raft.db", func(data []byte) []byte { return bytes.Repeat([]byte{7}, len(data)) }, "damaged"},
		{"raft.db", func(data []byte) []byte { return append(data[:8192], bytes.Repeat([]byte{7}, len(data)-8192)...) }, "damaged"},
		{"raft.db", func(data []byte) []byte { return bytes.ReplaceAll(data, []byte(`"bound":`), []byte(`"bounD":`)) }, "damaged"},
		{"snapshots/*/state.bin", half, "damaged"},
	} {
		dir := copyOf(t, "testdata/format1")
		path := must(filepath.Glob(filepath.Join(dir, c.file)))[0]
		must(0, os.WriteFile(path, c.spoil(must(os.ReadFile(path))), 0o600))
		before := contents(dir)
		if _, err := Start(config(dir)); err == nil || !strings.Contains(err.Error(), c.want) || !maps.Equal(before, contents(dir)) {
			t.Errorf("%s: want %q and no change, got %v", c.file, c.want, err)
		}
	}
}
