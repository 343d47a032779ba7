package coordinator

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/coordinator/internal/replica"
	"github.com/muster/muster/internal/protocol"
)

func sizeOf(dir string) (size int64) {
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			size += info.Size()
		}
		return nil
	})
	return size
}

func TestDiskUseStaysBoundedAsJobsComeAndGo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	n := started(t, config(dir))
	term, random := must(n.service.Leading()), rand.NewChaCha8([32]byte{})
	// Each round logs more than is worth a snapshot, and leaves nothing behind.
	for range 3 {
		for k := range 300 {
			chunk := make([]byte, 24<<10)
			must(random.Read(chunk))
			id := strings.Repeat("j", 1+k)
			must(0, term.Put(chunk))
			must(term.Commit(t.Context(), ledger.Command{Submit: &ledger.Submit{ID: id, Spec: protocol.Spec{Instance: protocol.Blob{protocol.HashOf(chunk)}}}}))
			must(n.service.Control(id, "delete", client.Limits{}))
		}
		eventually(t, "the log is compacted", func() bool { state, _ := n.service.State(); return state.LogBytes < replica.LeastLog })
	}
	if size := sizeOf(dir); n.Health().Err() != nil || size > 5*replica.LeastLog {
		t.Errorf("the folder has %d bytes", size)
	}
}

func TestDiskIsGivenBackOnceJobsAreDeleted(t *testing.T) {
	t.Parallel()
	g := startGroup(t, 3)
	n := g.leader()
	kept, bulk := must(n.submit(small(1), client.Options{})), n.addBulk(120)
	must(n.service.Control(bulk, "delete", client.Limits{}))
	for k, c := range g.configs {
		eventually(t, "the folder is small", func() bool { return sizeOf(c.DataDir) < 3*replica.LeastLog })
		g.stop(k)
	}
	for k := range g.nodes {
		g.start(k)
	}
	if jobs := must(g.leader().service.Jobs()); len(jobs) != 1 || jobs[0].ID != kept {
		t.Errorf("got %+v", jobs)
	}
}

func TestWhatACrashLeftHalfWrittenIsRemoved(t *testing.T) {
	dir := copyOf(t, "testdata/format1")
	must(0, os.Mkdir(filepath.Join(dir, "snapshots", "9-99-1.tmp"), 0o700))
	for _, draft := range []string{"snapshots/9-99-1.tmp/state.bin", "raft.db.tmp"} {
		must(0, os.WriteFile(filepath.Join(dir, draft), []byte("half"), 0o600))
	}
	started(t, config(dir))
	for path := range contents(dir) {
		if strings.Contains(path, ".tmp") {
			t.Error(path, "is left")
		}
	}
}
