package ledger

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

var alice, bob = protocol.Holder{Worker: "alice"}, protocol.Holder{Worker: "bob"}

// rig applies each command twice, through its stored form, and restarts from a snapshot in between.
type rig struct {
	*testing.T
	*Ledger
}

func (r *rig) dump() string {
	var out bytes.Buffer
	snapshot, err := r.Snapshot()
	if err != nil || snapshot.Write(&out) != nil {
		r.Fatal(err)
	}
	return out.String()
}

func (r *rig) apply(c Command) {
	r.Helper()
	once := ""
	for range 2 {
		c.Version = Version
		entry, _ := c.Encode()
		stored, err := Decode(entry)
		if err != nil {
			r.Fatal(err)
		}
		if r.Apply(stored); once != "" && once != r.dump() {
			r.Fatalf("repeating %s changed\n%s into\n%s", entry, once, r.dump())
		}
		once, c.Passed = r.dump(), 0
		if r.Ledger, err = Read(strings.NewReader(once)); err != nil {
			r.Fatal(err)
		}
	}
}

func (r *rig) sync(holder protocol.Holder, lease protocol.Lease, report *tree.Report) protocol.Grant {
	r.Helper()
	r.apply(Command{Sync: &Sync{Sync: protocol.Sync{Holder: holder, Job: "job", Lease: lease, Report: report}, Threads: 2}})
	return r.Grant(holder, 2)
}

// begun returns a job whose team costs 10 and whose root, of bound 5, alice holds.
func begun(t *testing.T, limit time.Duration) (*rig, protocol.Grant) {
	r := &rig{t, New()}
	r.apply(Command{Chunk: []byte("plan")})
	r.apply(Command{Submit: &Submit{ID: "job", TimeLimit: limit}})
	preparing := r.sync(alice, protocol.Lease{}, nil)
	book := &tree.Book{Parts: []tree.Part{{Best: tree.Team{Cost: 10}, Open: []tree.Subtree{{Bound: 5}}}}}
	r.apply(Command{Sync: &Sync{Sync: protocol.Sync{Holder: alice, Job: "job", Lease: preparing.Lease, Presolved: protocol.Blob{protocol.HashOf([]byte("plan"))}}, Book: book}})
	return r, r.Grant(alice, 2)
}

func forked() *tree.Report {
	path := []tree.Step{{Performer: 3, Include: true, Pending: true, Bound: 6}}
	return &tree.Report{Team: tree.Team{Cost: 10}, Rest: &tree.Subtree{Path: path, Bound: 7}, Nodes: 2}
}

func TestAnIdleWorkerGetsTheOtherBranch(t *testing.T) {
	r, root := begun(t, 0)
	if spare := r.sync(bob, protocol.Lease{}, nil); spare.Job != "job" || spare.Lease.Fence != 0 {
		t.Fatalf("alice should be asked to split, and bob to look for teams: %+v, %+v", root, spare)
	}
	kept := r.sync(alice, root.Lease, forked())
	given := r.sync(bob, protocol.Lease{}, nil)
	if kept.Subtree.Share() != 0.5 || given.Subtree.Share() != 0.5 || given.Subtree.Path[0].Include || given.Subtree.Bound != 6 {
		t.Fatalf("alice kept %+v and bob got %+v", kept.Subtree, given.Subtree)
	}
	r.sync(bob, given.Lease, &tree.Report{Team: tree.Team{Cost: 9, Bits: []byte{1}}})
	if got, want := r.Job("job").Book.Summary(), (tree.Summary{Cost: 9, Bound: 7, Explored: 0.5, Nodes: 2}); got != want {
		t.Fatalf("got %+v, want %+v", got, want)
	}
	r.sync(alice, kept.Lease, &tree.Report{Team: tree.Team{Cost: 10}})
	if job := r.Job("job"); job.State != Done || job.Reason != problem.StopProved || job.Book.Summary().Bound != 9 {
		t.Errorf("got %+v", job)
	}
}

func TestAnExpiredLeaseClosesNothingButItsTeamCounts(t *testing.T) {
	r, stale := begun(t, 0)
	r.apply(Command{Release: &Release{Worker: "alice"}})
	r.sync(alice, protocol.Lease{}, nil) // the same subtree and holder, under a new fence
	r.sync(alice, stale.Lease, &tree.Report{Team: tree.Team{Cost: 8, Bits: []byte{1}}})
	if got, want := r.Job("job").Book.Summary(), (tree.Summary{Cost: 8, Bound: 5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestTheTimeLimitCountsOnlyWhileSomeoneWorks(t *testing.T) {
	r, root := begun(t, time.Minute)
	r.sync(alice, root.Lease, forked())
	r.apply(Command{Release: &Release{Worker: "alice"}, Passed: 50 * time.Second})
	if r.apply(Command{Passed: time.Hour}); !r.Job("job").Active() {
		t.Fatal("the job ran out of time while it waited")
	}
	r.sync(bob, protocol.Lease{}, nil)
	r.apply(Command{Passed: 10 * time.Second})
	if job := r.Job("job"); job.Reason != problem.StopTimeLimit || job.Open() != 2 || len(job.Holds) != 0 {
		t.Errorf("the job should have ended with both halves open: %+v", job)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	newer := []byte(`{"version":99}`)
	_, entryErr := Decode(binary.BigEndian.AppendUint32(newer, crc32.ChecksumIEEE(newer)))
	_, snapshotErr := Read(bytes.NewReader(newer))
	for _, err := range []error{entryErr, snapshotErr} {
		if err == nil || !strings.Contains(err.Error(), "newer release") {
			t.Errorf("got %v", err)
		}
	}
}
