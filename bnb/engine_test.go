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

// bare switches off the techniques that find teams. The tree must then find the team as well as the proof, so a wrong cut or
// fixing shows.
const bare = technique.SmallParts | technique.LocalSearch | technique.Neighbourhoods

// weakCuts switches off the strongest cuts, which leaves a wide gap.
const weakCuts = technique.Rounding | technique.ZeroHalfCuts | technique.GomoryCuts

func prepare(t rapid.TB, in *problem.Instance, settings Settings) (*Job, *Presolved) {
	job, err := NewJob(in)
	if err != nil {
		t.Fatal(err)
	}
	presolved, err := job.Prepare(context.Background(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return job, presolved
}

// copyOf returns a presolved job as another process would have it: encoded and decoded.
func copyOf(t *rapid.T, presolved *Presolved) *Presolved {
	var stored bytes.Buffer
	err := presolved.Encode(&stored)
	if err == nil {
		presolved, err = DecodePresolved(&stored, presolved.settings)
	}
	if err != nil {
		t.Fatal(err)
	}
	return presolved
}

func agree(t *rapid.T, in *problem.Instance, job *Job, presolved *Presolved, sum tree.Summary, teams []tree.Team) {
	result, err := job.Answer(context.Background(), Outcome{Plan: presolved, Teams: teams, Summary: sum})
	if err != nil {
		t.Fatal(err)
	}
	oracle.Agree(t, in, result)
}

func solveAndCompare(t *rapid.T, off technique.Set, count int) tree.Tally {
	return compare(t, oracle.Any().Draw(t, "instance"), off, count)
}

func compare(t *rapid.T, in *problem.Instance, off technique.Set, count int) tree.Tally {
	settings := Settings{Seed: rapid.Uint64().Draw(t, "seed"), Off: off, Stats: true}
	job, presolved := prepare(t, in, settings)
	threads := newThreads(presolved, count)
	threads.run(context.Background())
	o := threads.state()
	agree(t, in, job, presolved, o.Summary, o.Teams)
	return threads.tally()
}

func TestAgreesWithBruteForce(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) { solveAndCompare(t, 0, 1) })
}

func TestAgreesWithEachTechniqueOffAndAlone(t *testing.T) {
	for one := technique.Set(1); one < technique.All; one <<= 1 {
		oracle.Check(t, 200, func(t *rapid.T) { solveAndCompare(t, bare|one, 1) })
		oracle.Check(t, 200, func(t *rapid.T) { solveAndCompare(t, technique.All&^one, 1) })
	}
}

func TestAgreesWithAnyTechniquesAndThreads(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) {
		off := technique.Set(rapid.Uint64().Draw(t, "off")*0x9e3779b97f4a7c15>>32)&technique.All | technique.SmallParts
		solveAndCompare(t, off, rapid.IntRange(1, 4).Draw(t, "threads"))
	})
}

// With technique.Restraint off, the techniques for large parts are used at any size.
func TestAgreesWithTheTechniquesForLargePartsForcedOn(t *testing.T) {
	used := tree.Tally{}
	for _, off := range []technique.Set{0, technique.Tableau, technique.Tableau | technique.Kernels, weakCuts} {
		oracle.Check(t, 1000, func(t *rapid.T) {
			used.Add(solveAndCompare(t, off|bare|technique.Restraint|technique.Regions|technique.Probing|technique.Cores, 1))
		})
	}
	for _, key := range []string{"revised.pivots", "gomory-cuts.cuts", "restarts.performers", "kernels.team"} {
		if used[key] < 100 {
			t.Errorf("%s is only %d", key, used[key])
		}
	}
}

// The search by cores does not apply to most of these instances, so a second run takes away their capacities, costs and copies.
func TestAgreesWithCoresForcedOn(t *testing.T) {
	used := tree.Tally{}
	for _, off := range []technique.Set{bare | technique.Tree, bare | technique.Restraint, technique.All &^ technique.Cores} {
		oracle.Check(t, 500, func(t *rapid.T) { solveAndCompare(t, off, 1) })
		oracle.Check(t, 500, func(t *rapid.T) {
			in := oracle.Knotty().Draw(t, "instance")
			for i := range in.Performers {
				in.Performers[i].Capacity, in.Performers[i].Cost = nil, nil
			}
			for j := range in.Tasks {
				in.Tasks[j].Copies = 0
			}
			used.Add(compare(t, in, off, rapid.IntRange(1, 2).Draw(t, "threads")))
		})
	}
	if used["cores.cores"] < 1000 {
		t.Errorf("only %d cores were found", used["cores.cores"])
	}
}

// With a weak bound and poor teams, probes and the ascent have a wide gap to work in.
func TestProbesNeverPassTheOptimum(t *testing.T) {
	raised := 0
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Knotty().Draw(t, "instance")
		if compare(t, in, bare|technique.Restraint|technique.Regions|technique.Kernels|technique.Restarts|weakCuts, 1)["probing.bound"] > 0 {
			raised++
		}
	})
	if raised < 20 {
		t.Errorf("a probe raised the bound in only %d searches", raised)
	}
}

// Threads finish small instances within one slice. Here searchers take turns of a few steps, so that
// subtrees are split, handed over and lost at every point of a search.
func TestSubtreesSurviveSplitsAndCrashes(t *testing.T) {
	splits := 0
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Knotty().Draw(t, "instance")
		settings := Settings{Off: bare | rapid.SampledFrom([]technique.Set{0, technique.Tableau}).Draw(t, "form") |
			rapid.SampledFrom([]technique.Set{0, weakCuts | technique.StrongBranching, weakCuts}).Draw(t, "off")}
		job, presolved := prepare(t, in, settings)
		optimum, _ := oracle.Optimum(in)
		book, crashAt := presolved.Book(), rapid.Uint64Range(1, 60).Draw(t, "crash")
		var threads [3]*Searcher
		var leases [3]uint64
		for turn, last := uint64(1), book.Summary(); !book.Done(); turn++ {
			k := turn % 3
			if threads[k] == nil || turn == crashAt {
				book.Release(leases[k])
				threads[k] = copyOf(t, presolved).NewSearcher(k)
			}
			lease, held := book.Leased(leases[k])
			subtree := lease.Subtree
			if !held {
				leases[k] = turn
				if subtree, held = book.Take(turn); !held {
					continue
				}
				splits += min(len(subtree.Path), 1)
				threads[k].Roam(subtree.Part)
			}
			threads[k].presolved.Offer(book.Parts[subtree.Part].Best)
			searcher := threads[k]
			searcher.Take(subtree)
			searcher.Run(1000)
			searcher.Restart()                                                                                // refused
			if err := book.Update(leases[k], searcher.Report(), 3-len(book.Leases)); err == tree.ErrOutside { //nolint:errorlint // not wrapped
				t.Fatal(err)
			}
			now := book.Summary()
			if now.Cost > last.Cost || now.Bound < last.Bound || decimal.Float(now.Bound, job.Places()) > optimum {
				t.Fatalf("went from %+v to %+v; the optimum is %v", last, now, optimum)
			}
			last = now
		}
		agree(t, in, job, presolved, book.Summary(), book.Teams())
	})
	if splits < 200 {
		t.Errorf("only %d subtrees were handed over; the instances are too easy", splits)
	}
}
