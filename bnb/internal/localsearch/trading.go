package localsearch

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Trading is a tabu search for a coupled model. It holds a team within the limits, one of which is to cost less than the
// best known, and trades members to leave less weight undone. A step adds someone who has not moved lately, drops those who
// lose the least until the limits hold again, and fills any room that is left. A walk that gains nothing goes back.
type Trading struct {
	*roster
	books  books
	limits []model.Limit
	used   []int64   // of each limit
	size   []float64 // by performer: its share of all limits together
	target int64     // the objective to beat

	least    int64   // the least undone weight since the target last changed
	home     []int32 // a team that has it
	lastGain int64   // the step that found it
	started  int64
}

// books say what a team leaves undone, and about what each move would change.
type books interface {
	// move takes a change that the roster already has.
	move(i int32)
	undone() int64
	// worth is what a member would lose by leaving, and what anyone else would gain by joining.
	worth(i int32) float64
	work() int64
}

// NewTrading returns a search that needs a team to start from: see Restart.
func NewTrading(m *model.Model, rng *rand.Rand) *Trading {
	t := &Trading{roster: newRoster(m, rng), limits: slices.Clone(m.Limits), size: make([]float64, m.M()), target: math.MaxInt64}
	if !m.MinimisesUndone {
		t.limits = append(t.limits, model.Limit{Spend: m.Cost})
	}
	if t.used = make([]int64, len(t.limits)); m.Binds() {
		t.books = newFlowBooks(t.roster)
	} else {
		t.books = newCountBooks(t.roster)
	}
	return t
}

// Work grows with the time spent.
func (t *Trading) Work() int64 { return t.spent + t.books.work() }

// Target returns the objective that the search tries to beat.
func (t *Trading) Target() int64 { return t.target }

// Settled reports whether the search has gone some steps without gain.
func (t *Trading) Settled() bool { return t.now > t.lastGain+3+int64(len(t.members))/2 }

// Restart moves to the given team, within the limits or not, and from there tries to beat the target.
func (t *Trading) Restart(team []int32, target int64) {
	t.become(team)
	t.aim(target)
}

func (t *Trading) become(team []int32) {
	wanted := slices.Clone(t.Required)
	for _, i := range team {
		wanted[i] = true
	}
	for i, has := range t.has {
		if has != wanted[i] {
			t.flip(int32(i))
		}
	}
	t.spent += 2 * int64(t.M())
}

func (t *Trading) aim(target int64) {
	if t.target = target; !t.MinimisesUndone {
		t.limits[len(t.limits)-1].Most = target - 1
	}
	for i := range t.size {
		t.size[i] = 1e-12
		for _, l := range t.limits {
			t.size[i] += float64(l.Spend[i]) / float64(max(l.Most, 1))
		}
	}
	t.least, t.home, t.lastGain, t.spent = math.MaxInt64, nil, t.now, t.spent+4*int64(t.M())
}

// Run searches for about so much work, and returns the best team that beat the target, or nil.
func (t *Trading) Run(work int64) (team []int32) {
	for end := t.Work() + work; t.Work() < end && t.target > 0; t.spent += 100 {
		t.step()
		undone := t.books.undone()
		switch {
		case t.MinimisesUndone && undone < t.target:
			team, t.target = t.team(), undone
		case !t.MinimisesUndone && undone <= t.MostUndone:
			team = t.team()
			t.aim(t.cost)
			continue
		}
		if undone < t.least {
			t.least, t.home, t.lastGain = undone, append(t.home[:0], t.members...), t.now
		}
	}
	return team
}

func (t *Trading) team() (team []int32) {
	for i, has := range t.has {
		if has {
			team = append(team, int32(i))
		}
	}
	return team
}

func (t *Trading) flip(i int32) {
	sign := int64(-1)
	if t.toggle(i) {
		sign = 1
	}
	for k, l := range t.limits {
		t.used[k] += sign * l.Spend[i]
	}
	t.books.move(i)
}

// step trades in one of three ways: the best outsider comes in, a random one does, or a random member leaves for a while.
// The last two move a member a little way, which the first never finds.
func (t *Trading) step() {
	const walk = 12
	t.now++
	added := int32(nobody)
	if t.home != nil && t.now > max(t.lastGain, t.started)+walk {
		t.started = t.now
		t.become(t.home)
	}
	switch way := t.rng.IntN(10); {
	case t.home == nil:
	case way < 2:
		added = t.bestOutsider(false)
	case way < 4:
		added = t.anyOutsider()
	case len(t.members) > 0:
		left := t.members[t.rng.IntN(len(t.members))]
		if t.flip(left); way < 8 {
			t.movedAt[left] = -100 // it may come straight back, if nobody does better
		}
	}
	if added != nobody {
		t.flip(added)
	}
	for !t.fits(nobody) {
		t.flip(t.worstMember(added))
	}
	for i := t.bestOutsider(true); i != nobody; i = t.bestOutsider(true) {
		t.flip(i)
	}
}

// fits reports whether the team is within the limits, with performer i unless that is nobody.
func (t *Trading) fits(i int32) bool {
	for k, l := range t.limits {
		if t.used[k] > l.Most || i != nobody && t.used[k]+l.Spend[i] > l.Most {
			return false
		}
	}
	return true
}

func (t *Trading) bestOutsider(mustFit bool) int32 {
	best, tabu := choice{performer: nobody}, t.now-1-t.rng.Int64N(3)
	for i := range t.M() {
		if t.has[i] || t.movedAt[i] > tabu && t.home != nil || mustFit && !t.fits(i) {
			continue
		}
		if score := t.books.worth(i) / t.size[i]; score > 0 && t.beats(i, score, best) {
			best = choice{i, score}
		}
	}
	t.spent += 4 * int64(t.M())
	return best.performer
}

// anyOutsider returns the best of a few, or nobody.
func (t *Trading) anyOutsider() int32 {
	best := choice{performer: nobody}
	for range 5 {
		if i := t.rng.Int32N(t.M()); !t.has[i] && t.beats(i, t.books.worth(i)/t.size[i], best) {
			best = choice{i, t.books.worth(i) / t.size[i]}
		}
	}
	return best.performer
}

// worstMember returns the spared one only if it is the last.
func (t *Trading) worstMember(spared int32) int32 {
	worst := choice{t.members[0], math.Inf(-1)}
	for _, i := range t.members {
		if score := -t.books.worth(i) / t.size[i]; i != spared && t.beats(i, score, worst) {
			worst = choice{i, score}
		}
	}
	t.spent += 4 * int64(len(t.members))
	return worst.performer
}
