package flow

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// AsNow is a value for the mostUndone of WithoutSpare. It stands for the weight that the given team itself leaves undone.
const AsNow = -1

// WithoutSpare goes through the team in order, and drops each member without whom the rest leave at most the weight mostUndone
// undone. Members for whom kept is true stay. Once stop returns true, all untried members stay too, and finished is false.
func WithoutSpare(m *model.Model, team []int32, kept func(i int32) bool, mostUndone int64, stop func() bool) (rest []int32, finished bool) {
	if stop() {
		return team, false
	}
	t := newTrimmer(m.Among(team), mostUndone)
	for k, i := range team {
		if stop() {
			return append(rest, team[k:]...), false
		}
		if kept(i) || !t.drop(int32(k)) {
			rest = append(rest, i)
		}
	}
	return rest, true
}

// trimmer drops the members that a team can spare. Its network always holds an assignment of the greatest weight.
//
// Two shortcuts decide most members without a new flow for the whole team. A member is spare if all its units can be handed over
// to others. A member is needed if the units that nobody can take over would weigh too much even at the least weight of any task.
type trimmer struct {
	*Weighted
	mostUndone, undone int64
	lightest           int64
	exact              bool    // tryWithout's weight is the true loss, since all weights are equal or no capacity binds
	leastMissing       []int64 // by member: a lower bound on the units missing without it, whoever else is dropped
}

func newTrimmer(team *model.Model, mostUndone int64) *trimmer {
	t := &trimmer{Weighted: NewWeighted(team), mostUndone: mostUndone, leastMissing: make([]int64, team.M())}
	t.exact = t.network == nil || len(t.groups) <= 1
	t.useFlow()
	if t.undone = t.Undone(func(int32) bool { return true }); mostUndone == AsNow {
		t.mostUndone = t.undone
	}
	t.lightest = slices.Min(append([]int64{t.mostUndone + 1}, t.Weight...))
	for i := range team.M() {
		if t.network.Exhausted(i) {
			t.leastMissing[i] = t.network.Missing() + team.Capacity[i]
		}
	}
	return t
}

// tooMany reports whether losing this many more units would leave too much weight undone, even if they were the lightest.
func (t *trimmer) tooMany(units int64) bool {
	return float64(units)*float64(t.lightest) > float64(t.mostUndone-t.undone)
}

// drop takes member i out of the team if it is spare, and reports whether it was.
func (t *trimmer) drop(i int32) bool {
	n := t.network
	if t.tooMany(max(t.leastMissing[i]-n.Missing(), 0)) {
		return false
	}
	units, weight := t.tryWithout(i)
	if units == 0 || t.exact && t.undone+weight <= t.mostUndone {
		n.keepTrial()
		n.Remove(i)
		t.undone += weight
		return true
	}
	if n.undoTrial(); t.exact || t.tooMany(units) {
		return false
	}
	if t.undone = t.Undone(func(k int32) bool { return k != i && n.Has(k) }); t.undone <= t.mostUndone {
		return true
	}
	t.undone = t.Undone(func(k int32) bool { return k == i || n.Has(k) })
	return false
}

// tryWithout begins a trial, and hands member i's units over to others. It returns the units that find no taker, and their
// weight. It stops early once tooMany holds for those units.
//
// It also raises leastMissing for other members. The tasks that are stuck in the trial use all the capacity of the exhausted
// members. If i came back and an exhausted member left, the stuck tasks would gain at most what i can take of them, and lose that
// member's whole capacity. So one trial can show that many members are needed.
func (t *trimmer) tryWithout(i int32) (units, weight int64) {
	n := t.network
	n.beginTrial(i, len(n.inTeam))
	released := make([]int64, len(n.trialPairs))
	for k, pair := range n.trialPairs {
		released[k] = n.units[pair]
		n.assign(i, pair, -released[k])
	}
	var exhausted []int32
	var stuckUnits int64
	placeDownTo := func(j int32, missing int64) {
		for !n.Stuck(j) && n.missing[j] > missing {
			if !n.place(j) {
				exhausted = append(exhausted, n.queue...)
				stuckUnits += model.Sum(n.missing, n.tasksSeen)
			}
		}
	}
	for k := 0; k < len(released) && !t.tooMany(units); k++ {
		j := n.Tasks.Items[n.trialPairs[k]]
		before := n.missing[j] - released[k]
		placeDownTo(j, before)
		units, weight = units+max(n.missing[j]-before, 0), weight+max(n.missing[j]-before, 0)*t.Weight[j]
	}
	for k := 0; k < len(n.short) && t.tooMany(units); k++ { // the tasks that were stuck before the trial count too
		placeDownTo(n.short[k], 0)
	}
	var regained int64
	for _, j := range n.Tasks.Of(i) {
		if n.Stuck(j) {
			regained += n.Share[j]
		}
	}
	for _, other := range exhausted {
		t.leastMissing[other] = max(t.leastMissing[other], stuckUnits-min(regained, n.Capacity[i])+n.Capacity[other])
	}
	return units, weight
}
