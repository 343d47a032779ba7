package bnb

import (
	"bytes"
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// bare leaves the tree to find the team as well as the proof, so that a wrong cut or fixing shows.
const bare = technique.SmallParts | technique.LocalSearch | technique.Neighbourhoods

func prepare(t *rapid.T, in *problem.Instance, settings Settings) (*Job, *Plan) {
	job, err := NewJob(in)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := job.Prepare(context.Background(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return job, plan
}

// copyOf returns the plan as another process has it.
func copyOf(t *rapid.T, plan *Plan) *Plan {
	var stored bytes.Buffer
	err := plan.Encode(&stored)
	if err == nil {
		plan, err = DecodePlan(&stored, plan.settings)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func agree(t *rapid.T, in *problem.Instance, job *Job, plan *Plan, sum tree.Summary, teams []tree.Team) {
	result, err := job.Result(plan, teams, sum, problem.StopInterrupted)
	if err != nil {
		t.Fatal(err)
	}
	oracle.Agree(t, in, result)
}

func solveAndCompare(t *rapid.T, off technique.Set, count int) {
	in, settings := oracle.Any().Draw(t, "instance"), Settings{Seed: rapid.Uint64().Draw(t, "seed"), Off: off}
	job, plan := prepare(t, in, settings)
	threads := newThreads(plan, count)
	threads.run(context.Background())
	sum, teams := threads.state()
	agree(t, in, job, plan, sum, teams)
}

// Without a tableau a proof may never end, so that switch has a test of its own.
const switchable = technique.All &^ technique.Tableau

func TestAgreesWithBruteForce(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) { solveAndCompare(t, 0, 1) })
}

func TestAgreesWithEachTechniqueOffAndAlone(t *testing.T) {
	for one := technique.Set(1); one < technique.All; one <<= 1 {
		oracle.Check(t, 200, func(t *rapid.T) { solveAndCompare(t, (bare|one)&switchable, 1) })
		oracle.Check(t, 200, func(t *rapid.T) { solveAndCompare(t, switchable&^one, 1) })
	}
}

func TestAgreesWithAnyTechniquesAndThreads(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) {
		off := technique.Set(rapid.Uint32().Draw(t, "off")*0x9e3779b1>>8)&switchable | technique.SmallParts
		solveAndCompare(t, off, rapid.IntRange(1, 4).Draw(t, "threads"))
	})
}

// With a weak bound and poor teams, probes and the ascent have a wide gap to work in.
func TestProbesNeverPassTheOptimum(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		solveAndCompare(t, bare|technique.Restraint|technique.Regions|technique.Rounding|technique.ZeroHalfCuts, 1)
	})
}

// Threads finish small instances within one slice. Here searchers take turns of a few steps, so that
// subtrees are split, handed over and lost at every point of a search.
func TestSubtreesSurviveSplitsAndCrashes(t *testing.T) {
	splits := 0
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Knotty().Draw(t, "instance")
		settings := Settings{Off: bare | rapid.SampledFrom([]technique.Set{0, technique.Rounding | technique.ZeroHalfCuts | technique.StrongBranching}).Draw(t, "off")}
		job, plan := prepare(t, in, settings)
		optimum, _ := oracle.Optimum(in)
		book, crashAt := plan.Book(), rapid.Uint64Range(1, 60).Draw(t, "crash")
		var threads [3]*Searcher
		var leases [3]uint64
		for turn, last := uint64(1), book.Summary(); !book.Done(); turn++ {
			k := turn % 3
			if threads[k] == nil || turn == crashAt {
				book.Release(leases[k])
				threads[k] = copyOf(t, plan).NewSearcher(k)
			}
			subtree, held := book.Leased(leases[k])
			if !held {
				leases[k] = turn
				if subtree, held = book.Take(turn); !held {
					continue
				}
				splits += min(len(subtree.Path), 1)
				threads[k].Roam(subtree.Part)
			}
			threads[k].plan.Offer(book.Parts[subtree.Part].Best)
			searcher := threads[k]
			searcher.Take(subtree)
			searcher.Run(1000)
			if err := book.Update(leases[k], searcher.Report(), 3-len(book.Leases)); err == tree.ErrOutside { //nolint:errorlint // not wrapped
				t.Fatal(err)
			}
			now := book.Summary()
			if now.Cost > last.Cost || now.Bound < last.Bound || decimal.Float(now.Bound, job.Places()) > optimum {
				t.Fatalf("went from %+v to %+v; the optimum is %v", last, now, optimum)
			}
			last = now
		}
		agree(t, in, job, plan, book.Summary(), book.Teams())
	})
	if splits < 200 {
		t.Errorf("only %d subtrees were handed over; the instances are too easy", splits)
	}
}

func TestBoundWithoutTableauIsValid(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		in, settings := oracle.Knotty().Draw(t, "instance"), Settings{Off: technique.Tableau | technique.SmallParts}
		job, plan := prepare(t, in, settings)
		book, searcher := plan.Book(), plan.NewSearcher(0)
		for lease := range uint64(len(plan.parts)) {
			subtree, _ := book.Take(lease)
			searcher.Take(subtree)
			searcher.Run(Slice)
			_ = book.Update(lease, searcher.Report(), 0)
		}
		result, err := job.Result(plan, book.Teams(), book.Summary(), problem.StopInterrupted)
		if err == nil {
			err = problem.Check(in, result)
		}
		if optimum, _ := oracle.Optimum(in); err != nil || result.LowerBound > optimum {
			t.Fatalf("result %+v, optimum %v: %v", result, optimum, err)
		}
	})
}
