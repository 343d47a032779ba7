package tree

import (
	"encoding/json"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestAFollowerHasOnlyTeamsOfTheBookAndCatchesUp(t *testing.T) {
	const performers = 1003
	oracle.Check(t, 300, func(t *rapid.T) {
		someone := rapid.SliceOfN(rapid.Int32Range(0, performers-1), 0, 40)
		teams, changes := []Team{NewTeam(1, performers, someone.Draw(t, "first"), 100)}, []Change{}
		for k := range 8 {
			teams = append(teams, teams[k].After(Move{someone.Draw(t, "leaving"), someone.Draw(t, "joining")}, teams[k].Cost-1))
			var sent Change
			if text, _ := json.Marshal(teams[k].ChangeTo(teams[k+1])); json.Unmarshal(text, &sent) != nil {
				t.Fatalf("%s cannot be read", text)
			}
			changes = append(changes, sent)
		}
		changes = append(changes, Team{}.ChangeTo(teams[0]))

		var f Follower
		last := int64(101)
		for _, c := range append(rapid.SliceOf(rapid.SampledFrom(changes)).Draw(t, "some"), rapid.Permutation(changes).Draw(t, "all")...) {
			_, advanced := f.Hear(c)
			team, known := f.Team(1)
			if !known {
				continue
			}
			if !reflect.DeepEqual(team, teams[100-team.Cost]) || team.Cost > last || advanced != (team.Cost < last) {
				t.Fatalf("after a team of %d, the follower has %+v", last, team)
			}
			last = team.Cost
		}
		if last != 92 {
			t.Fatalf("the follower has heard every change, and has a team of %d", last)
		}
	})
}

func TestAChangeIsAsLongAsItsMoveAndNeverLongerThanTheTeam(t *testing.T) {
	empty := NewTeam(0, 1_000_000, nil, 9)
	everyone := make([]int32, 1_000_000)
	for i := range everyone {
		everyone[i] = int32(i)
	}
	small, _ := json.Marshal(empty.ChangeTo(NewTeam(0, 1_000_000, []int32{7, 999_999}, 8)))
	large, _ := json.Marshal(empty.ChangeTo(NewTeam(0, 1_000_000, everyone, 8)))
	if len(small) > 100 || len(large) > 170_000 {
		t.Errorf("changes of two and of a million performers take %d and %d bytes", len(small), len(large))
	}
}
