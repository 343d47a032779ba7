package replica

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestWhatWasCommittedSurvivesRestartsAndSnapshots(t *testing.T) {
	n, rng := newNode(t), rand.New(rand.NewPCG(2003, 0))
	r, restarts := n.restart(t), map[bool]int{} // by whether a snapshot was the last thing written
	for k := range 40 {
		chunk := fmt.Sprint("chunk ", k)
		before, snapshots := commit(t, r, chunk), rng.IntN(3) == 0
		if !strings.Contains(before, inJSON(chunk)) {
			t.Fatalf("%s was committed, but is not in the ledger", chunk)
		}
		if snapshots {
			must(t, r.TakeSnapshot(t.Context()))
		}
		if rng.IntN(2) == 0 {
			r = n.restart(t)
			if restarts[snapshots]++; commit(t, r) != before {
				t.Fatalf("a restart changed the ledger from\n%s to\n%s", before, commit(t, r))
			}
		}
	}
	if restarts[true] == 0 || restarts[false] == 0 {
		t.Errorf("the restarts were %v", restarts)
	}
	n.stop(t)
	if format, err := inspect(n.Config); err != nil || format != r.Format() || format < 2 {
		t.Errorf("the folder is marked with format %d (%v), and the ledger has format %d", format, err, r.Format())
	}
}

func TestCompactionShrinksTheFolderAndLosesNothing(t *testing.T) {
	n := newNode(t)
	r := n.restart(t)
	size := func() int64 {
		info, err := os.Stat(filepath.Join(n.DataDir, logFile))
		must(t, err)
		return info.Size()
	}
	for commit(t, r, "early"); size() <= 3*LeastLog || r.logged.Load() < LeastLog; {
		commit(t, r, largeChunk)
	}
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan struct{})
	go func() { r.Compact(ctx); close(stopped) }()
	eventually(t, "the log's file is small", func() bool { return size() < LeastLog })
	stop()
	<-stopped
	before := commit(t, r, "late")
	if r = n.restart(t); commit(t, r) != before || !strings.Contains(before, inJSON("early")) || !strings.Contains(before, inJSON("late")) {
		t.Error("the ledger has changed")
	}
}

func TestFollowersReachTheLeadersLedger(t *testing.T) {
	nodes := newCluster(t)
	converge := func(chunks ...string) {
		t.Helper()
		want := commit(t, leaderOf(t, nodes...).running.Load(), chunks...)
		for _, n := range nodes {
			if r := n.running.Load(); r != nil {
				eventually(t, "a node has the leader's ledger", func() bool { return commit(t, r) == want && (leads(r) || r.Follows()) })
			}
		}
		if !strings.Contains(want, inJSON("first")) {
			t.Fatal("the first chunk is lost")
		}
	}
	converge("first")

	first := leaderOf(t, nodes...)
	first.stop(t)
	converge("while the first leader is down")
	first.start(t)
	converge("after it has come back")

	// The leader drops the start of its log, so a node that has lost its disk can only be filled from a snapshot.
	first.stop(t)
	converge(slices.Repeat([]string{largeChunk}, 10)...)
	for _, n := range nodes {
		if n != first {
			must(t, n.running.Load().TakeSnapshot(t.Context()))
		}
	}
	must(t, os.RemoveAll(first.DataDir))
	replaced := first.start(t)
	converge("after it has lost its disk")
	if snapshots, err := replaced.stores.snapshots.List(); err != nil || len(snapshots) == 0 {
		t.Errorf("the node with an empty folder got no snapshot (%v)", err)
	}
}
