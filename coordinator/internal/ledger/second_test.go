package ledger

import (
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// keeping is like begun, for a job with a plan to keep.
func keeping(t *testing.T, limit time.Duration) (*rig, protocol.Grant) {
	r, grant := begun(t, limit)
	r.Job("job").Spec.Keep = grant.Presolved
	return r, grant
}

// prepareSecondSearch gives the second search a team of three newcomers, and its root to alice.
func (r *rig) prepareSecondSearch() protocol.Grant {
	r.Helper()
	grant := r.sync(alice, protocol.Lease{}, nil)
	if grant.Kind() != protocol.PrepareSecond || grant.First.Cost != 10 {
		r.Fatalf("got %+v", grant)
	}
	book := &tree.Book{Parts: []tree.Part{{Best: tree.Team{Cost: 3}, Open: []tree.Subtree{{}}}}}
	r.apply(Command{Sync: &Sync{Sync: protocol.Sync{Holder: alice, Job: "job", Stage: grant.Stage, Lease: grant.Lease, Presolved: grant.First.Presolved}, Book: book}})
	return r.Grant(alice, 2)
}

func (r *rig) closeRoot(grant protocol.Grant) {
	r.Helper()
	r.apply(Command{Sync: &Sync{Sync: protocol.Sync{Holder: alice, Job: "job", Stage: grant.Stage, Lease: grant.Lease, Report: &tree.Report{Team: grant.Team}}}})
}

func TestAProofIsFollowedByTheSecondSearch(t *testing.T) {
	r, first := keeping(t, 0)
	r.closeRoot(first)
	second := r.prepareSecondSearch()
	r.apply(Command{Team: &protocol.TeamNews{Job: "job", Stage: first.Stage, Team: tree.Team{Cost: 1, Bits: []byte{1}}}})
	if job := r.Job("job"); !job.Active() || job.Summary().Bound != 10 || job.Outcome().Cost != 3 {
		t.Fatalf("got %+v and %+v", job.Summary(), job.Outcome())
	}
	if r.closeRoot(second); r.Job("job").Reason != problem.StopProved {
		t.Errorf("got %+v", r.Job("job"))
	}
}

func TestTheSecondSearchGetsItsTimeAndLosesNoProof(t *testing.T) {
	r, first := keeping(t, 8*time.Second)
	r.sync(alice, first.Lease, forked())
	before := r.Job("job").Summary()
	r.apply(Command{Passed: 6 * time.Second})
	if r.closeRoot(r.prepareSecondSearch()); r.Job("job").Reason != problem.StopTimeLimit {
		t.Fatalf("got %+v", r.Job("job"))
	}
	r.apply(Command{Control: &Control{Job: "job", Action: Resume}})
	if job := r.Job("job"); job.First != nil || !job.Active() || job.TimeLimit != 0 || job.Summary() != before {
		t.Errorf("went from %+v to %+v", before, job)
	}
}
