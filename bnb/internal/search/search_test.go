package search

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// searchAll searches a whole part in short slices, refusing every restart, and returns the reports.
func searchAll(c enginetest.Case, off technique.Set, seed uint64) (reports []tree.Report) {
	s := New(part.New(c.Model, c.Numbered(c.Worst()), off), seed, 0)
	for s.Take(tree.Subtree{}); s.Busy(); {
		s.Run(5000)
		report := s.Report()
		if report.Rest != nil {
			report.Rest.Path = slices.Clone(report.Rest.Path)
		}
		reports = append(reports, report)
	}
	return reports
}

var someTechniquesOff = rapid.SampledFrom([]technique.Set{0, technique.Restraint, technique.Restraint | technique.LocalSearch | technique.Tableau})

func TestEveryReportBracketsTheOptimumAndTheLastMeetsIt(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		reports := searchAll(c, someTechniquesOff.Draw(t, "off"), 1)
		for _, r := range reports {
			bound := r.Team.Cost
			if r.Rest != nil {
				bound = min(bound, r.Rest.LowerBound())
			}
			if max(bound, r.Floor) > c.Optimum() || r.Team.Cost < c.Optimum() {
				t.Fatalf("%+v, but the optimum is %d", r, c.Optimum())
			}
		}
		if last := reports[len(reports)-1]; last.Rest != nil {
			t.Fatalf("the search ended with %+v left", last.Rest)
		}
	})
}

func TestTheSameSeedRepeatsASearchExactly(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		c, off, seed := enginetest.Any(t), someTechniquesOff.Draw(t, "off"), rapid.Uint64().Draw(t, "seed")
		if first, second := searchAll(c, off, seed), searchAll(c, off, seed); !reflect.DeepEqual(first, second) {
			t.Fatalf("first %+v\nthen %+v", first, second)
		}
	})
}

func TestTheSubSolverAlwaysHasAValidTeamAndEndsAtTheOptimum(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		whole := part.Prepare(presolve.Part{Model: c.Model, Origin: model.UpTo(c.M())}, c.Worst().Members, 0)
		n, objective := newNested(part.Reduction{Parts: []part.Prepared{whole}}, someTechniquesOff.Draw(t, "off"), 1, 1e9), int64(0)
		for !n.Done() {
			n.Run(20_000)
			members, undone := n.Team()
			var valid bool
			if objective, valid = evaluate.For(c.Model).Objective(members); !valid || objective > c.CostOf(members)+undone {
				t.Fatalf("team %v with %d undone: valid %t, objective %d", members, undone, valid, objective)
			}
		}
		if !n.Proved() || objective != c.Optimum() {
			t.Fatalf("ended at %d (proved: %t), but the optimum is %d", objective, n.Proved(), c.Optimum())
		}
	})
}
