package ledger

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

func TestJobsGoByPriorityThenAge(t *testing.T) {
	r := &rig{t, New()}
	for k, priority := range []int{0, 5, 0, 5} {
		r.apply(Command{Submit: &Submit{ID: fmt.Sprint(k), Priority: priority}})
	}
	order := ""
	for k := range 4 {
		order += r.sync(protocol.Holder{Thread: k}, protocol.Lease{}, nil).Job
	}
	if order != "1302" {
		t.Errorf("served in the order %s", order)
	}
}

func TestANewJobPassesALongOneUnlessItsPriorityIsLower(t *testing.T) {
	for priority, want := range map[int]string{-1: "job", 0: "small"} {
		r, root := begun(t, 0)
		r.apply(Command{Submit: &Submit{ID: "small", Priority: priority}, Passed: time.Hour})
		if got := r.sync(alice, root.Lease, forked()); got.Job != want || r.Job("job").Book.Summary().Bound != 6 {
			t.Errorf("priority %d: alice went to %s", priority, got.Job)
		}
	}
}

func TestASubtreeThatKeepsLosingWorkersFailsItsJobAlone(t *testing.T) {
	r, root := begun(t, 0)
	r.apply(Command{Submit: &Submit{ID: "other", Priority: -1}})
	lose := func(times int) {
		for range times {
			r.apply(Command{Release: &Release{"alice", true}})
			root = r.sync(alice, protocol.Lease{}, nil)
		}
	}
	lose(mostLosses - 1)
	r.apply(Command{Sync: &Sync{Sync: protocol.Sync{Holder: alice, Job: "job", Lease: root.Lease, Report: forked()}}})
	if lose(mostLosses - 1); !r.Job("job").Active() {
		t.Fatal("the search had moved on, so the losses were not in a row")
	}
	if lose(1); r.Job("job").State != Failed || !strings.Contains(r.Job("job").Failure, "same subtree") || root.Job != "other" {
		t.Errorf("got %+v, and alice went to %q", r.Job("job"), root.Job)
	}
}

func TestChunksGoWithTheirLastJobOrAfterAnHour(t *testing.T) {
	r, _ := begun(t, 0)
	presolved := r.Job("job").Presolved
	r.apply(Command{Submit: &Submit{ID: "twin", Spec: protocol.Spec{Instance: presolved}}})
	r.apply(Command{Chunk: []byte("stray")})
	r.apply(Command{Control: &Control{Job: "job", Action: Delete}})
	if r.apply(Command{Sweep: true}); len(r.chunks) != 2 {
		t.Fatal("a chunk went too soon")
	}
	r.apply(Command{Control: &Control{Job: "twin", Action: Delete}})
	r.apply(Command{Submit: &Submit{ID: "late", Spec: protocol.Spec{Instance: presolved}}})
	if r.apply(Command{Sweep: true, Now: time.Time{}.Add(2 * time.Hour)}); len(r.chunks) != 0 || len(r.Jobs) != 0 {
		t.Errorf("%d chunks and %d jobs are left", len(r.chunks), len(r.Jobs))
	}
}

func TestDemandGrowsWithAHardTreeAndFallsInItsTail(t *testing.T) {
	r, grant := begun(t, 0)
	path := make([]tree.Step, 40)
	// The first steps have had their other branch closed.
	demandAfter := func(passed time.Duration, closedSteps int) int {
		for k := range path {
			path[k] = tree.Step{Performer: int32(k), Pending: k >= closedSteps}
		}
		report := &tree.Report{Team: tree.Team{Cost: 10}, Rest: &tree.Subtree{Path: path}}
		r.apply(Command{Passed: passed, Sync: &Sync{Sync: protocol.Sync{Holder: alice, Job: "job", Lease: grant.Lease, Report: report}}})
		grant = r.Grant(alice, 1)
		return r.Demand()
	}
	got := []int{demandAfter(time.Second, 0), demandAfter(time.Minute, 0), demandAfter(time.Hour, 0), demandAfter(0, 5), demandAfter(0, 20)}
	r.apply(Command{Control: &Control{Job: "job", Action: Pause}})
	if want := []int{1, 13, 41, 8, 1, 0}; !slices.Equal(append(got, r.Demand()), want) {
		t.Errorf("got %v, want %v", append(got, r.Demand()), want)
	}
}
