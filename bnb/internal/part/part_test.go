package part

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

func TestTheBestTeamIsAlwaysValidAndOnlyGetsCheaper(t *testing.T) {
	gains := 0
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		p := New(c.Model, c.Numbered(c.Worst()), 0)
		for _, bits := range rapid.SliceOfN(rapid.Uint16(), 20, 20).Draw(t, "teams") {
			members := slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return !c.Required[i] && bits>>i&1 == 1 })
			before, want := p.Best().Cost, p.Best().Cost
			if k := slices.IndexFunc(c.Teams, func(team enginetest.Team) bool { return slices.Equal(team.Members, members) }); k >= 0 {
				want = min(want, c.Teams[k].Objective)
			}
			gain := p.OfferMembers(members)
			if p.Best().Cost != want || gain != before-want || !p.Verify(p.Best()) {
				t.Fatalf("offering %v took the best team from %d to %d, not to %d", members, before, p.Best().Cost, want)
			}
			gains += int(min(gain, 1))
		}
	})
	if gains < 100 {
		t.Errorf("only %d offers were taken", gains)
	}
}

func TestATeamThatLiesIsRefused(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.Any(t)
		p, best := New(c.Model, c.Numbered(c.Worst()), 0), c.Teams[0]
		understated := tree.NewTeam(0, c.M(), best.Members, best.Objective-1)
		withStranger := tree.NewTeam(0, c.M()+1, append(slices.Clone(best.Members), c.M()), best.Objective)
		if p.Merge(understated) > 0 || p.Merge(withStranger) > 0 || p.Verify(withStranger) {
			t.Fatalf("took %+v", p.Best())
		}
		if p.Merge(c.Numbered(best)); p.Best().Cost != c.Optimum() {
			t.Fatal("refused the best team")
		}
	})
}

func TestFirstBoundsAreBelowTheOptimum(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		p := New(c.Model, c.Numbered(c.Worst()), 0)
		justBelow := float64(c.Optimum()/p.Unit) - 0.5
		if FirstBound(c.Model) > c.Optimum() || p.CostAtLeast(justBelow) != c.Optimum() {
			t.Fatalf("bounds %d and %d, but the optimum is %d", FirstBound(c.Model), p.CostAtLeast(justBelow), c.Optimum())
		}
	})
}

// Of two parts with teams of 10 and 7, beside chosen performers who cost 3, neither can gain more than the whole gap of 20 - 18.
func TestAPartInheritsTheGapOfTheWhole(t *testing.T) {
	r := Reduction{Parts: []Prepared{{Objective: 10, Bound: 1}, {Objective: 7, Bound: 6}}}
	if r.InheritBound(3, 18); r.Parts[0].Bound != 8 || r.Parts[1].Bound != 6 {
		t.Errorf("bounds %d and %d, want 8 and 6", r.Parts[0].Bound, r.Parts[1].Bound)
	}
}
