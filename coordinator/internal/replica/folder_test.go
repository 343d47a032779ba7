package replica

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/muster/muster/internal/access"
)

// filesIn returns the content of each file under a folder.
func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		files[path] = string(content)
		return err
	}))
	return files
}

func TestAFolderThatCannotBeUsedIsRefusedAndLeftAsItIs(t *testing.T) {
	// The folder has a snapshot, and a log that no longer begins at entry 1 and goes on after the snapshot.
	original := newNode(t)
	r := original.restart(t)
	commit(t, r, slices.Concat([]string{"in the snapshot"}, slices.Repeat([]string{largeChunk}, 8))...)
	must(t, r.TakeSnapshot(t.Context()))
	want := commit(t, r, "in the log")
	original.stop(t)

	// A damage spoils a stopped node's folder. edit, replace and remove each act on the one path that matches a pattern.
	type damage func(t *testing.T, n *node)
	find := func(t *testing.T, n *node, pattern string) string {
		paths, err := filepath.Glob(filepath.Join(n.DataDir, pattern))
		if err != nil || len(paths) != 1 {
			t.Fatalf("%s matches %v (%v)", pattern, paths, err)
		}
		return paths[0]
	}
	edit := func(pattern string, change func([]byte) []byte) damage {
		return func(t *testing.T, n *node) {
			content, err := os.ReadFile(find(t, n, pattern))
			must(t, err)
			must(t, os.WriteFile(find(t, n, pattern), change(content), 0o600))
		}
	}
	replace := func(pattern, old, with string) damage {
		return edit(pattern, func(content []byte) []byte { return bytes.ReplaceAll(content, []byte(old), []byte(with)) })
	}
	remove := func(pattern string) damage {
		return func(t *testing.T, n *node) { must(t, os.RemoveAll(find(t, n, pattern))) }
	}
	halve := func(content []byte) []byte { return content[:len(content)/2] }

	copyOfOriginal := func(t *testing.T) *node {
		n := newNode(t)
		must(t, os.CopyFS(n.DataDir, os.DirFS(original.DataDir)))
		return n
	}
	if commit(t, copyOfOriginal(t).restart(t)) != want {
		t.Fatal("an undamaged copy has another ledger")
	}
	for name, c := range map[string]struct {
		damage damage
		says   string
	}{
		"a newer format":     {replace(metadataFile, `"format":`, `"format":9`), "use a newer release"},
		"cut metadata":       {edit(metadataFile, halve), "is damaged (muster.json cannot be read)"},
		"no log":             {remove(logFile), "is damaged"},
		"an overwritten log": {edit(logFile, func(content []byte) []byte { return bytes.Repeat([]byte{0xAB}, len(content)) }), "is damaged"},
		"a cut log":          {edit(logFile, func(content []byte) []byte { return content[:4*os.Getpagesize()] }), "is damaged"},
		"a changed entry":    {replace(logFile, inJSON("in the log"), inJSON("in the bog")), "the checksum is wrong"},
		"a changed snapshot": {replace("snapshots/*/state.bin", inJSON("in the snapshot"), inJSON("in the slapshot")), "is damaged (snapshot"},
		"no snapshot":        {remove("snapshots/*"), "the snapshot before it is missing"},
		"in use":             {func(t *testing.T, n *node) { n.restart(t) }, "is in use by another muster"},
		"other peers": {func(_ *testing.T, n *node) {
			n.Advertise = access.Address{Host: "127.0.0.1", Port: 8200}
			n.Peers = []access.Address{n.Advertise}
			n.Listen = n.Advertise
		}, "belongs to a sole coordinator"},
	} {
		t.Run(name, func(t *testing.T) {
			n := copyOfOriginal(t)
			c.damage(t, n)
			before := filesIn(t, n.DataDir)
			r, err := Open(n.Config)
			if err == nil {
				t.Fatalf("the folder was opened (%v)", r.Close())
			}
			if !strings.Contains(err.Error(), c.says) || !strings.Contains(err.Error(), n.DataDir) {
				t.Errorf("%q should name the folder and say %q", err, c.says)
			}
			if !maps.Equal(filesIn(t, n.DataDir), before) {
				t.Error("the folder's files have changed")
			}
		})
	}
}
