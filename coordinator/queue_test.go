package coordinator

import (
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

func TestAJobCanBePausedResumedAndCancelled(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 2)
	in := endless()
	id := must(n.Submit(in, api.Submission{Limits: api.Limits{TimeLimit: 300 * time.Millisecond}}, 0))
	do := func(action ledger.Action) api.Status { return must(n.Control(ledger.Control{Job: id, Action: action})) }
	last := must(n.Status(t.Context(), id, time.Minute))
	if last.StopReason != problem.StopTimeLimit {
		t.Fatalf("got %+v", last)
	}
	for _, stop := range []ledger.Action{ledger.Pause, ledger.Cancel} {
		do(ledger.Resume)
		eventually(t, "the proof goes on", func() bool { return n.now(id).Nodes > last.Nodes })
		now := do(stop)
		if now.Active() || now.Workers != 0 || now.LowerBound < last.LowerBound {
			t.Fatalf("went from %+v to %+v", last, now)
		}
		last = now
	}
	result := must(n.Result(id))
	if _, err := n.Control(ledger.Control{Job: id, Action: ledger.Resume}); err == nil || problem.Check(in, result) != nil || *result.Objective != *last.Objective {
		t.Errorf("a cancelled job must keep its team and stay cancelled: %v, %+v", err, result)
	}
}

func TestASmallJobDoesNotWaitBehindAHugeOne(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 1)
	huge := must(n.Submit(endless(), api.Submission{}, 0))
	if s := must(n.Status(t.Context(), must(n.Submit(small(1), api.Submission{}, 0)), time.Minute)); s.Status != problem.Optimal {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the huge one goes on", func() bool { return n.now(huge).Workers == 1 })
}

func TestADeadlineEndsAJobAndRetentionDeletesIt(t *testing.T) {
	c := config("")
	c.Retention = time.Millisecond
	n := started(t, c)
	waiting, paused := must(n.Submit(small(1), api.Submission{}, 0)), must(n.Submit(small(2), api.Submission{}, 0))
	must(n.Control(ledger.Control{Job: paused, Action: ledger.Pause}))
	id := must(n.Submit(small(3), api.Submission{Limits: api.Limits{Until: time.Now()}}, 0))
	if s, err := n.Status(t.Context(), id, time.Minute); err == nil && (s.State != "done" || s.Note != "the deadline has passed") {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the ended job is gone", func() bool { return len(must(n.Jobs())) == 2 })
	if !n.now(waiting).Active() || n.now(paused).State != "paused" {
		t.Error("only an ended job may be deleted")
	}
}

func TestAFalseTeamIsNotRecorded(t *testing.T) {
	n := started(t, config(""))
	id, stop := must(n.Submit(endless(), api.Submission{}, 0)), withWorker(t, n, 1)
	eventually(t, "there is a team", func() bool { return n.now(id).Objective != nil })
	stop()
	conn, holder, before := must(n.Connect()), protocol.Holder{Worker: "faulty"}, n.now(id)
	defer conn.Close()
	grant := must(transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: holder}))
	for _, team := range []tree.Team{tree.NewTeam(0, 400, []int32{1}, 1), {Cost: 1, Bits: grant.Team.Bits}, {Cost: 1, Bits: make([]byte, 999)}} {
		n.term.Load().record(protocol.TeamNews{Job: id, Team: team})
		_, err := transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: holder, Job: id, Lease: grant.Lease, Report: &tree.Report{Team: team}})
		if now := n.now(id); err == nil || *now.Objective != *before.Objective || !now.Active() {
			t.Errorf("got %v, and %+v", err, now)
		}
	}
}

func TestDiskUseStaysBoundedAsJobsComeAndGo(t *testing.T) {
	dir := t.TempDir()
	n := started(t, config(dir))
	term, random := n.term.Load(), rand.NewChaCha8([32]byte{})
	// Each round logs more than is worth a snapshot, and leaves nothing behind.
	for range 3 {
		for k := range 300 {
			chunk := make([]byte, 24<<10)
			must(random.Read(chunk))
			id := strings.Repeat("j", 1+k)
			if errors.Join(term.Put(chunk), term.enqueue(ledger.Submit{ID: id, Spec: protocol.Spec{Instance: protocol.Blob{protocol.HashOf(chunk)}}})) != nil {
				t.Fatal("cannot submit")
			}
			must(n.Control(ledger.Control{Job: id, Action: ledger.Delete}))
		}
		eventually(t, "the log is compacted", func() bool { return n.logged.Load() < leastLog })
	}
	var size int64
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, _ error) error { size += info.Size(); return nil })
	if must(n.raft.Load().Stats()["last_snapshot_index"], context.Cause(n.health)) == "0" || size > 5*leastLog {
		t.Errorf("the folder has %d bytes", size)
	}
}
