package coordinator

import (
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/coordinator/internal/replica"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

func TestAJobCanBePausedResumedAndCancelled(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 2)
	in := endless()
	id := must(n.office.Submit(in, client.Options{Limits: client.Limits{TimeLimit: 300 * time.Millisecond}}))
	do := func(action string) client.Status { return must(n.office.Control(id, action, client.Limits{})) }
	last := must(n.office.Status(t.Context(), id, time.Minute))
	if last.StopReason != problem.StopTimeLimit {
		t.Fatalf("got %+v", last)
	}
	for _, stop := range []string{"pause", "cancel"} {
		do("resume")
		eventually(t, "the proof goes on", func() bool { return n.now(id).Nodes > last.Nodes })
		now := do(stop)
		if now.Active() || now.Workers != 0 || now.LowerBound < last.LowerBound {
			t.Fatalf("went from %+v to %+v", last, now)
		}
		last = now
	}
	result := must(n.office.Result(id))
	if _, err := n.office.Control(id, "resume", client.Limits{}); err == nil || problem.Check(in, result) != nil || *result.Objective != *last.Objective {
		t.Errorf("a cancelled job must keep its team and stay cancelled: %v, %+v", err, result)
	}
}

func TestASmallJobDoesNotWaitBehindAHugeOne(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 1)
	huge := must(n.office.Submit(endless(), client.Options{}))
	if s := must(n.office.Status(t.Context(), must(n.office.Submit(small(1), client.Options{})), time.Minute)); s.Status != problem.Optimal {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the huge one goes on", func() bool { return n.now(huge).Workers == 1 })
}

func TestADeadlineEndsAJobAndRetentionDeletesIt(t *testing.T) {
	c := config("")
	c.Retention = time.Millisecond
	n := started(t, c)
	waiting, paused := must(n.office.Submit(small(1), client.Options{})), must(n.office.Submit(small(2), client.Options{}))
	must(n.office.Control(paused, "pause", client.Limits{}))
	id := must(n.office.Submit(small(3), client.Options{Limits: client.Limits{Until: time.Now()}}))
	if s, err := n.office.Status(t.Context(), id, time.Minute); err == nil && (s.State != "done" || s.Note != "the deadline has passed") {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the ended job is gone", func() bool { return len(must(n.office.Jobs())) == 2 })
	if !n.now(waiting).Active() || n.now(paused).State != "paused" {
		t.Error("only an ended job may be deleted")
	}
}

func TestAFalseTeamIsNotRecorded(t *testing.T) {
	n := started(t, config(""))
	id, stop := must(n.office.Submit(endless(), client.Options{})), withWorker(t, n, 1)
	eventually(t, "there is a team", func() bool { return n.now(id).Objective != nil })
	stop()
	conn, holder, before := must(n.Connect()), protocol.Holder{Worker: "faulty"}, n.now(id)
	defer conn.Close()
	grant := must(transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: holder}))
	for _, team := range []tree.Team{tree.NewTeam(0, 400, []int32{1}, 1), {Cost: 1, Bits: grant.Team.Bits}, {Cost: 1, Bits: make([]byte, 999)}} {
		transport.Teams.Publish(conn, protocol.TeamNews{Job: id, Team: team})
		_, err := transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: holder, Job: id, Lease: grant.Lease, Report: &tree.Report{Team: team}})
		if now := n.now(id); err == nil || *now.Objective != *before.Objective || !now.Active() {
			t.Errorf("got %v, and %+v", err, now)
		}
	}
}

func TestDiskUseStaysBoundedAsJobsComeAndGo(t *testing.T) {
	dir := t.TempDir()
	n := started(t, config(dir))
	term, random := must(n.office.Leading()), rand.NewChaCha8([32]byte{})
	// Each round logs more than is worth a snapshot, and leaves nothing behind.
	for range 3 {
		for k := range 300 {
			chunk := make([]byte, 24<<10)
			must(random.Read(chunk))
			id := strings.Repeat("j", 1+k)
			must(0, term.Put(chunk))
			must(term.Commit(t.Context(), ledger.Command{Submit: &ledger.Submit{ID: id, Spec: protocol.Spec{Instance: protocol.Blob{protocol.HashOf(chunk)}}}}))
			must(n.office.Control(id, "delete", client.Limits{}))
		}
		eventually(t, "the log is compacted", func() bool { state, _ := n.office.State(); return state.LogBytes < replica.LeastLog })
	}
	var size int64
	_ = filepath.Walk(dir, func(_ string, info fs.FileInfo, _ error) error { size += info.Size(); return nil })
	if n.Health().Err() != nil || size > 5*replica.LeastLog {
		t.Errorf("the folder has %d bytes", size)
	}
}
