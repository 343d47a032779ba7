package prooflog

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/internal/oracle"
)

// Where the LP is no guide, the tree goes down to single teams. Each must then be explained without an LP, unless it is
// below the target.
func TestATeamIsExplainedExactlyWhenItIsNoBetter(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Valued(11, 24).Draw(t, "instance")
		if rapid.Bool().Draw(t, "limited") {
			oracle.Limit(t, in)
		} else {
			in.Cover = new(float64(rapid.IntRange(0, 20).Draw(t, "cover")) / 20)
		}
		whole, _ := lower.Of(in)
		parts := presolve.Traced(whole.Model, nil).Parts
		if len(parts) == 0 || !whole.Affords(nil) {
			t.Skip()
		}
		m := parts[0].Model
		var team []int32
		for i := range m.M() {
			if m.Required[i] || rapid.Bool().Draw(t, "member") {
				team = append(team, i)
			}
		}
		objective, valid := flow.NewWeighted(m).Objective(team)
		target := objective + m.CostUnit()*rapid.Int64Range(0, 1).Draw(t, "room")
		p := NewProver(m, m.Kinds(false), target)
		ranges := p.relaxation.WholeRanges()
		clear(ranges[:m.M()])
		for _, i := range team {
			ranges[i] = lp.Range{Lower: 1, Upper: 1}
		}
		if p.recorder.explain(p.recorder.workspace.NewTableau(ranges)); (p.recorder.err != nil) != (valid && objective < target) {
			t.Fatalf("objective %d, valid %t, target %d: %v", objective, valid, target, p.recorder.err)
		}
	})
}
