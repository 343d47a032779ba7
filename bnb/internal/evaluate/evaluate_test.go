package evaluate

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

// One evaluator judges many teams in a row, since it repairs the flow of the last team for the next.
func TestATeamIsValidExactlyWhenBruteForceSaysSo(t *testing.T) {
	verdicts := map[bool]int{}
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		evaluator := For(c.Model)
		for _, bits := range rapid.SliceOfN(rapid.Uint16(), 20, 20).Draw(t, "teams") {
			members := slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return !c.Required[i] && bits>>i&1 == 1 })
			k := slices.IndexFunc(c.Teams, func(team enginetest.Team) bool { return slices.Equal(team.Members, members) })
			objective, valid := evaluator.Objective(members)
			if verdicts[valid]++; valid != (k >= 0) {
				t.Fatalf("team %v: valid is %t, and brute force disagrees", members, valid)
			}
			if valid && (objective != c.Teams[k].Objective || ObjectiveOfValid(c.Model, members) != objective) {
				t.Fatalf("team %v has the objective %d, not %d", members, c.Teams[k].Objective, objective)
			}
		}
	})
	if verdicts[true] < 500 || verdicts[false] < 500 {
		t.Errorf("too few teams were valid, or too few invalid: %v", verdicts)
	}
}
