package localsearch

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// Trimming the team of everyone to the limit takes a flow for each member who leaves. A caller that checks its context between
// short runs must not have to wait for all those flows.
func TestAShortRunStaysShortWhenTheTeamIsFarOverItsLimit(t *testing.T) {
	in, _ := problem.Shape{Performers: 400, Tasks: 4000, MinCapacity: 20, MaxCapacity: 20}.Points(0.08)
	in.MaxTeam = new(100)
	whole, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	trading := NewTrading(whole.Model, rand.New(rand.NewPCG(1, 2)))
	trading.Restart(model.UpTo(whole.M()), math.MaxInt64)
	var team []int32
	runs := 0
	for ; team == nil; runs++ {
		team = trading.Run(1)
	}
	if runs < 300 || len(team) > 100 {
		t.Errorf("300 members had to leave, and a team of %d came after only %d runs", len(team), runs)
	}
}
