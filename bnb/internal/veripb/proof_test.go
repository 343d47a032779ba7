package veripb

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/prooflog"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// newChecker returns a function that runs VeriPB, and returns what that prints and whether it accepts the proof.
func newChecker(t *testing.T) func(t *rapid.T, m *Model, proof []byte) (said string, accepted bool) {
	if _, err := exec.LookPath("veripb"); err != nil && os.Getenv("NO_SKIPS") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("veripb is not on the PATH")
	}
	dir := t.TempDir()
	return func(t *rapid.T, m *Model, proof []byte) (string, bool) {
		var opb bytes.Buffer
		paths := []string{filepath.Join(dir, "model.opb"), filepath.Join(dir, "proof.pbp")}
		must(t, errors.Join(m.Write(&opb), os.WriteFile(paths[0], opb.Bytes(), 0o600), os.WriteFile(paths[1], proof, 0o600)))
		said, err := exec.Command("veripb", paths...).CombinedOutput()
		return string(said), err == nil
	}
}

func must(t *rapid.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// search runs a prover on a part, to show that no team is below target. It writes one fragment for each node, under the goal
// g, whose own target may differ. If the prover finds a team below target, search returns that team's objective and no
// proof.
func search(t *rapid.T, f *Frame, g Goal, target int64) (proof []byte, objective int64) {
	prover := prooflog.NewProver(f.Parts[g.Part].Model, f.Parts[g.Part].Kinds, target)
	sums, refuted, err := prover.Prepare(t.Context())
	must(t, err)
	var out bytes.Buffer
	must(t, f.Define(&out, g))
	var path []tree.Step
	var ordered []int32
	for done := false; !done; {
		if cheaper, found := prover.Cheaper(); found {
			return nil, cheaper
		}
		log := f.NewFragment(g, sums, path, 0)
		if refuted {
			log.Refute()
		} else {
			must(t, prover.Refute(t.Context(), path, log, 0, func() bool { return true }))
		}
		text, rest, kinds := log.Close()
		for _, kind := range kinds {
			if !slices.Contains(ordered, kind) {
				ordered = append(ordered, kind)
				must(t, f.Order(&out, g.Part, kind))
			}
		}
		out.Write(text)
		path, done = rest, log.Done()
	}
	if cheaper, found := prover.Cheaper(); found {
		return nil, cheaper
	}
	return out.Bytes(), target
}

// prove returns a whole proof that opens with the given team, and concludes with the optimum as its lower bound. If lie is
// set, the same steps claim one cost unit more for the first part, which the checker must reject.
func prove(t *rapid.T, f *Frame, team oracle.Team, lie bool) []byte {
	var out bytes.Buffer
	must(t, f.Open(&out, oracle.ResultOf(f.Instance, team.Members, 0)))
	targets := make([]int64, len(f.Parts))
	for k, p := range f.Parts {
		var proof []byte
		for optimum := (scaled(f.Model, team.Objective)/p.CostUnit() + 1) * p.CostUnit(); proof == nil && optimum > 0; {
			if targets[k] = optimum; lie && k == 0 {
				targets[k] += p.CostUnit()
			}
			if proof, optimum = search(t, f, Goal{k, targets[k]}, optimum); optimum == 0 {
				targets[k] = 0
			}
		}
		out.Write(proof)
	}
	must(t, f.Conclude(&out, targets, scaled(f.Model, team.Objective)))
	return out.Bytes()
}

func TestVeriPBAcceptsTheOptimumAndRejectsAHigherBound(t *testing.T) {
	check := newChecker(t)
	branched, lies := 0, 0
	oracle.Check(t, 150, func(t *rapid.T) {
		in, m := draw(t, 11, 14)
		teams := oracle.Teams(in)
		if len(teams) == 0 {
			return
		}
		// The proofs open with the worst team, so that the team alone does not contradict a bound that is too high.
		f, worst := NewFrame(m), teams[len(teams)-1]
		optimum, objective := scaled(m, teams[0].Objective), scaled(m, worst.Objective)
		proof := prove(t, f, worst, false)
		if said, _ := check(t, m, proof); !strings.Contains(said, fmt.Sprintf("s VERIFIED BOUNDS %d <= obj <= %d\n", optimum, objective)) {
			t.Fatalf("the optimum is %d, and VeriPB says %s", optimum, said)
		}
		if bytes.Count(proof, []byte("rup 1 ~g1_")) > 1 {
			branched++
		}
		if lie := prove(t, f, worst, true); !bytes.Equal(lie, proof) && optimum+f.Parts[0].CostUnit() <= objective {
			if said, accepted := check(t, m, lie); accepted {
				t.Fatalf("the optimum is %d, and VeriPB says %s", optimum, said)
			}
			lies++
		}
	})
	if branched < 3 || lies < 20 {
		t.Errorf("only %d proofs branched, and %d lied", branched, lies)
	}
}

func TestVeriPBAcceptsThatThereIsNoTeamOnlyIfThereIsNone(t *testing.T) {
	check := newChecker(t)
	verdicts := map[bool]int{}
	oracle.Check(t, 150, func(t *rapid.T) {
		in, m := draw(t, 6, 8)
		var proof bytes.Buffer
		must(t, m.WriteInfeasible(&proof))
		said, accepted := check(t, m, proof.Bytes())
		if teams := oracle.Teams(in); accepted != (len(teams) == 0) {
			t.Fatalf("there are %d teams, and VeriPB says %s", len(teams), said)
		}
		verdicts[accepted]++
	})
	if verdicts[true] < 20 || verdicts[false] < 20 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}
