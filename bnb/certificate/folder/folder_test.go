package folder_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/bnb/certificate/folder"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func open(t *testing.T) (f *folder.Folder, dir string) {
	dir = t.TempDir()
	f = must(folder.Open(dir))
	t.Cleanup(func() { check(f.Close()) })
	return f, dir
}

func hasProof(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "proof.pbp"))
	return err == nil
}

// rings returns a solved instance of three independent parts, whose proof has a fragment for each. A part is a ring of five
// tasks, and each performer can do two neighbours, so the optimum is 9.
func rings(t *testing.T) (*problem.Instance, *problem.Result) {
	in := &problem.Instance{}
	for k := range 15 {
		name := string(rune('a' + k))
		in.Tasks = append(in.Tasks, problem.Task{Name: name})
		in.Performers = append(in.Performers, problem.Performer{Name: name, Tasks: []int{k, k/5*5 + (k+1)%5}})
	}
	return in, must(bnb.Solve(t.Context(), in, bnb.Options{Threads: 1}))
}

// verify has VeriPB confirm a claim, if VeriPB is there. Unless NO_SKIPS is set, the rest of a test runs without it.
func verify(t rapid.TB, in *problem.Instance, dir string, want folder.Claim) {
	if _, err := exec.LookPath("veripb"); err != nil && os.Getenv("NO_SKIPS") == "" {
		t.Log("veripb is not on the PATH, so the proof is not checked")
		return
	}
	if got, err := folder.Verify(context.Background(), in, dir); err != nil || got.String() != want.String() {
		t.Fatalf("VeriPB gives %q and %v, for the claim %q", got, err, want)
	}
}

// All the instances share a folder, so each certificate must replace the one before.
func TestTheClaimIsTheOptimumOfBruteForce(t *testing.T) {
	f, dir := open(t)
	oracle.Check(t, 20, func(rt *rapid.T) {
		in := oracle.Any().Draw(rt, "instance")
		claim, size, err := f.Write(t.Context(), in, must(bnb.Solve(t.Context(), in, bnb.Options{Threads: 1})), folder.Options{})
		if err != nil {
			rt.Fatal(err)
		}
		want := folder.Claim{Minimised: problem.TeamCost}
		if optimum, feasible := oracle.Optimum(in); feasible {
			want.Lower, want.Upper = &optimum, &optimum
		}
		if onDisk := must(os.Stat(filepath.Join(dir, "proof.pbp"))).Size(); claim.String() != want.String() || size != onDisk {
			rt.Fatalf("got %q in %d bytes, want %q in %d", claim, size, want, onDisk)
		}
		verify(rt, in, dir, want)
	})
}

func TestAnInterruptedProofResumesFromItsCheckpoint(t *testing.T) {
	f, dir := open(t)
	in, result := rings(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, _, err := f.Write(ctx, in, result, folder.Options{Crew: certificate.Crew{
		Size: func() int { return 1 }, Written: func() error { interrupt(); return ctx.Err() },
	}})
	if !errors.Is(err, context.Canceled) || hasProof(dir) {
		t.Fatalf("got %v, and a finished proof: %v", err, hasProof(dir))
	}
	unfinished := filepath.Join(dir, "proof.unfinished")
	saved := string(must(os.ReadFile(unfinished)))
	check(os.WriteFile(unfinished, []byte(saved+"text that a crash cut sho"), 0o600))

	var resumed int64
	claim, _, err := f.Write(t.Context(), in, result, folder.Options{Started: func(size int64) { resumed = size }})
	if err != nil || resumed != int64(len(saved)) || claim.String() != "optimal, the least cost is 9" {
		t.Fatalf("resumed %d of %d bytes, and got %q, %v", resumed, len(saved), claim, err)
	}
	if proof := string(must(os.ReadFile(filepath.Join(dir, "proof.pbp")))); !strings.HasPrefix(proof, saved) || strings.Contains(proof, "crash") {
		t.Error("the proof does not go on from exactly the saved text")
	}
	verify(t, in, dir, claim)
}

func TestAProofPastItsSizeLimitLeavesNoProof(t *testing.T) {
	f, dir := open(t)
	in, result := rings(t)
	_, size, err := f.Write(t.Context(), in, result, folder.Options{})
	check(err)
	_, _, err = f.Write(t.Context(), in, result, folder.Options{MaxBytes: size / 2})
	if err == nil || !strings.Contains(err.Error(), "would pass") || hasProof(dir) {
		t.Errorf("got %v, and a finished proof: %v", err, hasProof(dir))
	}
}

func TestVerifyRefusesTheCertificateOfAnotherInstance(t *testing.T) {
	f, dir := open(t)
	in, result := rings(t)
	_, _, err := f.Write(t.Context(), in, result, folder.Options{})
	check(err)
	in.Performers[0].Cost = new(2.0)
	if _, err := folder.Verify(t.Context(), in, dir); err == nil || !strings.Contains(err.Error(), "is not the model of this instance") {
		t.Errorf("got %v", err)
	}
}

func TestAFolderHasOneWriterAtATime(t *testing.T) {
	first, dir := open(t)
	if !first.Locked() {
		t.Skip("the file system has no locks")
	}
	if _, err := folder.Open(dir); err == nil {
		t.Error("a second writer got in")
	}
	check(first.Close())
	check(must(folder.Open(dir)).Close())
}
