package lptree

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// begin returns a part that starts from the case's worst team, and its relaxation with the root finished. The LP's form and the
// techniques vary.
func begin(t *rapid.T, c enginetest.Case) (*part.Shared, *Relaxation) {
	weakCuts := technique.Rounding | technique.ZeroHalfCuts | technique.GomoryCuts
	off := rapid.SampledFrom([]technique.Set{0, technique.Tableau}).Draw(t, "form") |
		rapid.SampledFrom([]technique.Set{weakCuts | technique.StrongBranching, 0, weakCuts | technique.Snapshots}).Draw(t, "off")
	p := part.New(c.Model, c.Numbered(c.Worst()), off)
	x := New(p, Config{Offer: func(team []int32) bool { return p.OfferMembers(team) > 0 }})
	for !x.RootReady() {
		if x.AdvanceRoot(); x.RootBound() > c.Optimum() {
			t.Fatalf("the root's bound is %d, but the optimum is %d", x.RootBound(), c.Optimum())
		}
	}
	return p, x
}

func TestAWalkOfTheWholeTreeEndsAtTheOptimum(t *testing.T) {
	branched := 0
	oracle.Check(t, 600, func(t *rapid.T) {
		c := enginetest.Any(t)
		p, x := begin(t, c)
		var w Walk
		visit := rapid.SampledFrom([]func(){w.Visit, w.Dive}).Draw(t, "rule")
		for w.Start(x, tree.Subtree{}); w.Active(); visit() {
			if left := min(w.Rest().LowerBound(), p.Best().Cost); left > c.Optimum() {
				t.Fatalf("what is left has the bound %d, so the optimum of %d is lost", left, c.Optimum())
			}
		}
		if branched += int(min(w.Nodes-1, 1)); p.Best().Cost != c.Optimum() || w.ClosedShare != 1 {
			t.Fatalf("closed %v of the tree and found %d, but the optimum is %d", w.ClosedShare, p.Best().Cost, c.Optimum())
		}
	})
	if branched < 30 {
		t.Errorf("only %d searches branched", branched)
	}
}

func TestAWalkBelowATargetFindsATeamExactlyIfThereIsOne(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		p, x := begin(t, c)
		target := c.Optimum() + p.Unit*rapid.Int64Range(0, 2).Draw(t, "room")
		var w Walk
		for w.Start(x, tree.Subtree{}); w.Active(); {
			w.VisitBelow(target)
		}
		if (p.Best().Cost < target) != (c.Optimum() < target) {
			t.Fatalf("found %d below the target %d, where the optimum is %d", p.Best().Cost, target, c.Optimum())
		}
	})
}

func TestReducingByTheGuideKeepsTheOptimum(t *testing.T) {
	reduced := 0
	oracle.Check(t, 400, func(t *rapid.T) {
		c := enginetest.Any(t)
		p, x := begin(t, c)
		if x.Guide.Version == 0 {
			return
		}
		reduced++
		p.OfferMembers(c.Teams[min(len(c.Teams)-1, rapid.IntRange(0, 5).Draw(t, "rank"))].Members)
		r := x.Reduce(x.RangesOfBetterTeams(), p.Best().Members())
		objective := c.CostOf(r.Chosen)
		for _, smaller := range r.Parts {
			objective += optimumOf(smaller.Model)
		}
		if objective != c.Optimum() {
			t.Fatalf("the reduction's optimum is %d, not %d", objective, c.Optimum())
		}
	})
	if reduced < 30 {
		t.Errorf("only %d roots had a guide", reduced)
	}
}

// optimumOf tries every team of a model.
func optimumOf(m *model.Model) int64 {
	best, evaluator := int64(math.MaxInt64), evaluate.For(m)
	for bits := range 1 << m.M() {
		if objective, valid := evaluator.Objective(slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return bits>>i&1 == 0 })); valid {
			best = min(best, objective)
		}
	}
	return best
}

func TestTheBoundWithCutsIsBelowTheOptimum(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		if bound, _ := BoundWithCuts(context.Background(), part.New(c.Model, c.Numbered(c.Worst()), 0)); bound > float64(c.Optimum())+1e-6 {
			t.Fatalf("the bound is %v, but the optimum is %d", bound, c.Optimum())
		}
	})
}
