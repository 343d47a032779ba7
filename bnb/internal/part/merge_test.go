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

func TestMergedTeamsAreValidAndNoDearerThanEither(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		c := enginetest.Any(t)
		draw := func(label string) tree.Team { return c.Numbered(rapid.SampledFrom(c.Teams).Draw(t, label)) }
		p := New(c.Model, draw("first"), 0)
		for range 4 {
			before, other := p.Best(), draw("other")
			most, gain := before.Cost, int64(0)
			if rapid.Bool().Draw(t, "as a move") { // the move was found on any team, which need not be the present best
				gain = p.Apply(draw("earlier").MoveTo(other))
			} else {
				most, gain = min(most, other.Cost), p.Merge(other)
			}
			best := p.Best()
			isBest := func(team enginetest.Team) bool {
				return slices.Equal(team.Members, best.Members()) && team.Objective == best.Cost
			}
			if best.Cost > most || gain != before.Cost-best.Cost || !slices.ContainsFunc(c.Teams, isBest) {
				t.Fatalf("%+v and %+v gave %+v, and the gain %d", before, other, best, gain)
			}
		}
	})
}

// sideBySide returns a model that has two models next to each other, and a function that joins a team of each.
func sideBySide(a, b enginetest.Case) (*model.Model, func(left, right enginetest.Team) tree.Team) {
	m := &model.Model{
		Cost: slices.Concat(a.Cost, b.Cost), Capacity: slices.Concat(a.Capacity, b.Capacity), Required: slices.Concat(a.Required, b.Required),
		Need: slices.Concat(a.Need, b.Need), Share: slices.Concat(a.Share, b.Share), Tasks: model.Lists{Start: slices.Clone(a.Tasks.Start), Items: slices.Clone(a.Tasks.Items)},
	}
	for i := range b.M() {
		for _, j := range b.Tasks.Of(i) {
			m.Tasks.Items = append(m.Tasks.Items, a.N()+j)
		}
		m.Tasks.Close()
	}
	return m.Index(), func(left, right enginetest.Team) tree.Team {
		members := slices.Clone(left.Members)
		for _, i := range right.Members {
			members = append(members, a.M()+i)
		}
		return tree.NewTeam(0, m.M(), members, left.Objective+right.Objective)
	}
}

func TestGainsInDifferentPlacesAddUp(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		a, b := enginetest.AllWork(t), enginetest.AllWork(t)
		m, join := sideBySide(a, b)
		start, left, right := join(a.Worst(), b.Worst()), join(a.Teams[0], b.Worst()), join(a.Worst(), b.Teams[0])
		byMoves, byTeams := New(m, start, 0), New(m, left, 0)
		byMoves.Apply(start.MoveTo(left))
		byMoves.Apply(start.MoveTo(right))
		byTeams.Merge(right)
		if want := a.Optimum() + b.Optimum(); byMoves.Best().Cost != want || byTeams.Best().Cost != want {
			t.Fatalf("moves gave %d and teams gave %d, want %d", byMoves.Best().Cost, byTeams.Best().Cost, want)
		}
	})
}
