package coordinator

import (
	"context"
	"testing"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

func TestAJobCanBePausedResumedAndCancelled(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 2)
	in := endless()
	id := must(n.submit(in, client.Options{Limits: client.Limits{TimeLimit: 300 * time.Millisecond}}))
	do := func(action string) client.Status { return must(n.service.Control(id, action, client.Limits{})) }
	last := must(n.service.Status(t.Context(), id, time.Minute))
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
	result := must(n.service.Result(t.Context(), id))
	if _, err := n.service.Control(id, "resume", client.Limits{}); err == nil || problem.Check(in, result) != nil || *result.Objective != *last.Objective {
		t.Errorf("a cancelled job must keep its team and stay cancelled: %v, %+v", err, result)
	}
}

func TestASmallJobDoesNotWaitBehindAHugeOne(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 1)
	huge := must(n.submit(endless(), client.Options{}))
	if s := must(n.service.Status(t.Context(), must(n.submit(small(1), client.Options{})), time.Minute)); s.Status != problem.Optimal {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the huge one goes on", func() bool { return n.now(huge).Workers == 1 })
}

func TestADeadlineEndsAJobAndRetentionDeletesIt(t *testing.T) {
	c := config("")
	c.Retention = time.Millisecond
	n := started(t, c)
	waiting, paused := must(n.submit(small(1), client.Options{})), must(n.submit(small(2), client.Options{}))
	must(n.service.Control(paused, "pause", client.Limits{}))
	id := must(n.submit(small(3), client.Options{Limits: client.Limits{Until: time.Now()}}))
	if s, err := n.service.Status(t.Context(), id, time.Minute); err == nil && (s.State != "done" || s.Note != "the deadline has passed") {
		t.Errorf("got %+v", s)
	}
	eventually(t, "the ended job is gone", func() bool { return len(must(n.service.Jobs())) == 2 })
	if !n.now(waiting).Active() || n.now(paused).State != "paused" {
		t.Error("only an ended job may be deleted")
	}
}

func TestAFalseTeamIsNotRecorded(t *testing.T) {
	n := started(t, config(""))
	id, stop := must(n.submit(endless(), client.Options{})), withWorker(t, n, 1)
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

func TestALeasesTimeoutIsNotChargedToTheTimeLimit(t *testing.T) {
	t.Parallel()
	c := config("")
	c.LeaseTimeout = 4 * time.Second
	n := started(t, c)
	id, conn := must(n.submit(endless(), client.Options{Limits: client.Limits{TimeLimit: 3 * time.Second}})), must(n.Connect())
	must(transport.Sync.Ask(t.Context(), conn, protocol.Sync{Holder: protocol.Holder{Worker: "killed"}}))
	conn.Close()
	eventually(t, "the lease has ended", func() bool { return n.now(id).Workers == 0 })
	if s := n.now(id); !s.Active() {
		t.Errorf("nobody has worked on the job, and it is %+v", s)
	}
}

// A depth-first proof leaves the root's bound standing, so only the thread that leads can raise it.
func TestTheBoundGoesOnRisingUnderANewWorker(t *testing.T) {
	t.Parallel()
	n := started(t, config(""))
	in := must(problem.Shape{Performers: 200, Tasks: 400, MinCost: 50, MaxCost: 100}.Matrix(0.04))
	id, stop := must(n.service.SubmitTuned(in, client.Options{}, []string{"restraint", "restarts"}, true)).ID, withWorker(t, n, 1)
	probed := func() int64 { return must(n.service.Result(t.Context(), id)).Counts["probing.bound"] }
	eventually(t, "the root is left, and a probe has raised the bound", func() bool { return n.now(id).Nodes > 10 && probed() > 0 })
	stop()
	before, bound := probed(), n.now(id).LowerBound
	withWorker(t, n, 1)
	eventually(t, "a probe raises it again", func() bool { return probed() > before && n.now(id).LowerBound > bound })
}

func TestExtendingAJobKeepsATargetThatItHasReached(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 1)
	stopped := func(options client.Options) client.Status {
		return must(n.service.Status(t.Context(), must(n.submit(endless(), options)), time.Minute))
	}
	extend := func(job client.Status) client.Status {
		return must(must(n.service.Leading()).Extend(job.ID, client.Limits{TimeLimit: time.Hour}))
	}
	if s := extend(stopped(client.Options{Target: new(1e6)})); s.Active() || s.StopReason != problem.StopGap {
		t.Errorf("a job that had reached its target is now %+v", s)
	}
	if s := extend(stopped(client.Options{Limits: client.Limits{TimeLimit: time.Millisecond}})); !s.Active() {
		t.Errorf("a job that had run out of time is now %+v", s)
	}
}

func TestTheLeaderStopsSharingTheWorkOnceItsClientHasLeft(t *testing.T) {
	n := started(t, config(""))
	withWorker(t, n, 1)
	in := small(1)
	in.Assign = problem.Balanced
	id := must(n.service.Status(t.Context(), must(n.submit(in, client.Options{})), time.Minute)).ID
	left, cancel := context.WithCancel(t.Context())
	cancel()
	hurried, patient := must(n.service.Result(left, id)), must(n.service.Result(t.Context(), id))
	if err := problem.Check(in, hurried); err != nil || hurried.Assignment.Optimal || !patient.Assignment.Optimal {
		t.Errorf("%v: the client that left got %+v, and the next one %+v", err, hurried.Assignment, patient.Assignment)
	}
}
