package localsearch

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Trading is an iterated local search for a model with limits or with work that may stay undone. It holds a team within the
// limits, and swaps members for outsiders to leave less weight undone. If the model minimises cost, one more limit says that the
// team must cost less than the best known.
//
// A step takes one member out, adds the outsiders who gain most while they fit, and keeps the result only if it is better. Once
// no member near a recent change is left to try, a kick perturbs the team by a random swap. If the steps after a kick end at a
// clearly worse team, the kick and those steps are undone.
type Trading struct {
	*teamState
	scorer scorer
	limits []model.Limit
	used   []int64   // by limit: what the team spends of it
	size   []float64 // by performer: the sum, over the limits, of the fraction that it spends
	target int64     // the objective to beat

	adjusting bool // the target is new, and the team has yet to be trimmed and filled to its limits
	restarted bool // when adjusting ends, every member is to be queued

	queue   []int32 // the members to try
	queued  []bool
	flips   []int32 // who has joined or left since the last kick, in order
	before  int64   // the undone weight before the last kick
	tabu    int32   // the member whom the last kick took out, who may not rejoin before the next
	elite   []int32 // the best-rated outsiders of the whole model, as of the last findElite
	scanned int64   // Work at the last findElite
	near    []int32
}

// scorer tracks the weight that the team leaves undone, and estimates what each move would change.
type scorer interface {
	// move updates the scores, after teamState has recorded that performer i joined or left.
	move(i int32)
	undone() int64
	// worth estimates the weight that is lost if member i leaves, or gained if outsider i joins.
	worth(i int32) float64
	// work returns the work that is not counted in teamState.ownWork.
	work() int64
}

// NewTrading returns a search that needs a team to start from: see Restart.
func NewTrading(m *model.Model, rng *rand.Rand) *Trading {
	t := &Trading{teamState: newTeamState(m, rng), limits: slices.Clone(m.Limits), size: make([]float64, m.M()), queued: make([]bool, m.M()), target: math.MaxInt64}
	if !m.MinimisesUndone {
		t.limits = append(t.limits, model.Limit{Spend: m.Cost})
	}
	if t.used = make([]int64, len(t.limits)); m.Binds() {
		t.scorer = newFlowScorer(t.teamState)
	} else {
		t.scorer = newCountScorer(t.teamState)
	}
	return t
}

// Work returns the count of operations so far, which is roughly proportional to the time spent.
func (t *Trading) Work() int64 { return t.ownWork + t.scorer.work() }

// Target returns the objective that the search tries to beat.
func (t *Trading) Target() int64 { return t.target }

// Settled reports whether the search has tried every member since it last restarted.
func (t *Trading) Settled() bool { return t.before < math.MaxInt64 }

// Restart moves to the given team, within the limits or not, and from there tries to beat the target.
func (t *Trading) Restart(team []int32, target int64) {
	wanted := slices.Clone(t.Required)
	for _, i := range team {
		wanted[i] = true
	}
	for i, has := range t.has {
		if has != wanted[i] {
			t.flip(int32(i))
		}
	}
	t.setTarget(target)
	t.restarted = true
}

func (t *Trading) setTarget(target int64) {
	if t.target = target; !t.MinimisesUndone {
		t.limits[len(t.limits)-1].Most = max(target-1, 0)
	}
	for i := range t.size {
		t.size[i] = 1e-12
		for _, l := range t.limits {
			t.size[i] += float64(l.Spend[i]) / float64(max(l.Most, 1))
		}
	}
	t.before, t.tabu, t.flips, t.ownWork = math.MaxInt64, nobody, t.flips[:0], t.ownWork+6*int64(t.M())
	t.adjusting = true
}

// adjust makes one move towards a team that is within the limits and has no room for another useful member. With capacities each
// move takes a flow, and a new target may need hundreds of moves. So they are made one at a time, and Run can stop in between.
func (t *Trading) adjust() {
	if !t.fits(nobody) {
		t.dropLeastUseful(nobody)
		return
	}
	if t.findElite(); t.addBest(t.elite) {
		return
	}
	t.enqueueAround(t.flips)
	if t.restarted {
		for _, i := range t.members {
			t.enqueue(i)
		}
	}
	t.adjusting, t.restarted = false, false
}

// Run searches until Work has grown by about the given amount. It returns the best team that beat the target, or nil. Each team
// that it finds lowers the target to that team's objective.
func (t *Trading) Run(work int64) (team []int32) {
	for end := t.Work() + work; t.Work() < end && t.target > 0; t.ownWork += 100 {
		switch undone := t.scorer.undone(); {
		case t.adjusting:
			t.adjust()
		case t.MinimisesUndone && undone < t.target:
			team, t.target = t.team(), undone
		case !t.MinimisesUndone && undone <= t.MostUndone:
			team = t.team()
			t.setTarget(t.cost)
		case len(t.queue) > 0:
			t.step()
		default:
			t.kick()
		}
	}
	return team
}

func (t *Trading) team() []int32 {
	t.ownWork += int64(t.M())
	return slices.DeleteFunc(model.UpTo(t.M()), func(i int32) bool { return !t.has[i] })
}

func (t *Trading) flip(i int32) {
	sign := int64(-1)
	if t.toggle(i) {
		sign = 1
	}
	for k, l := range t.limits {
		t.used[k] += sign * l.Spend[i]
	}
	t.flips = append(t.flips, i)
	t.scorer.move(i)
}

// undo reverses t.flips[kept:]. A performer who was flipped an even number of times is not moved at all.
func (t *Trading) undo(kept int) {
	undone := slices.Sorted(slices.Values(t.flips[kept:]))
	for k := 0; k < len(undone); k++ {
		if k+1 < len(undone) && undone[k] == undone[k+1] {
			k++
		} else {
			t.flip(undone[k])
		}
	}
	t.flips = t.flips[:kept]
}

// step takes the first queued member out and refills the team. It keeps the change only if less weight is then undone.
func (t *Trading) step() {
	i := t.queue[0]
	if t.queue, t.queued[i] = t.queue[1:], false; !t.has[i] || t.Required[i] {
		return
	}
	undone, kept := t.scorer.undone(), len(t.flips)
	t.flip(i)
	if t.fill(t.candidatesNear(i)); t.scorer.undone() < undone {
		t.enqueueAround(t.flips[kept:])
	} else {
		t.undo(kept)
	}
}

// kick leaves a local optimum. First it accepts or undoes all moves since the last kick, by the rule of simulated annealing. Then
// it forces a random performer into the team, and restores the limits.
func (t *Trading) kick() {
	const temperature = 0.01 // as a fraction of a random member's worth
	if len(t.members) > 0 && float64(t.scorer.undone()-t.before) > temperature*t.rng.ExpFloat64()*t.scorer.worth(t.members[t.rng.IntN(len(t.members))]) {
		t.undo(0)
	}
	t.now++
	if t.before, t.flips, t.tabu = t.scorer.undone(), t.flips[:0], nobody; t.Work() > t.scanned+100*int64(t.M()) {
		t.findElite()
	}
	joining := t.rng.Int32N(t.M())
	if way := t.rng.IntN(4); way < 2 && len(t.members) > 0 {
		t.tabu = t.members[t.rng.IntN(len(t.members))]
		t.flip(t.tabu)
		if near := t.candidatesNear(t.tabu); way == 0 {
			joining = near[t.rng.IntN(len(near))]
		}
	} else if way == 2 && len(t.elite) > 0 {
		joining = t.elite[t.rng.IntN(len(t.elite))]
	}
	if !t.has[joining] && joining != t.tabu {
		t.flip(joining)
	}
	for !t.fits(nobody) {
		t.dropLeastUseful(joining)
	}
	t.fill(t.elite)
	t.queued[joining] = true // try the newcomer last; tried first, it would only be swapped out again
	t.enqueueAround(t.flips)
	t.queue = append(t.queue, joining)
}

func (t *Trading) enqueue(i int32) {
	if !t.queued[i] && t.has[i] && !t.Required[i] {
		t.queued[i], t.queue = true, append(t.queue, i)
	}
}

// enqueueAround queues members near the moved performers. It finds them by random walks of two steps, where a step leads to a
// performer who shares a task.
func (t *Trading) enqueueAround(moved []int32) {
	const walks = 10
	for _, i := range moved {
		for range walks {
			others := t.neighbours(i)
			for _, other := range t.neighbours(others[t.rng.IntN(len(others))]) {
				t.enqueue(other)
			}
		}
	}
}

// neighbours returns the performers of a random one of performer i's tasks.
func (t *Trading) neighbours(i int32) []int32 {
	tasks := t.Tasks.Of(i)
	neighbours := t.Performers().Of(tasks[t.rng.IntN(len(tasks))])
	t.ownWork += 20 + int64(len(neighbours))
	return neighbours
}

// candidatesNear returns performer i, the elite outsiders, and some performers who share a task with i.
func (t *Trading) candidatesNear(i int32) []int32 {
	const tasks = 6
	t.near = append(append(t.near[:0], i), t.elite...)
	for range tasks {
		t.near = append(t.near, t.neighbours(i)...)
	}
	return t.near
}

// rating returns performer i's worth divided by the share of the limits that it spends.
func (t *Trading) rating(i int32) float64 { return t.scorer.worth(i) / t.size[i] }

// findElite scans all outsiders, and stores the few of the highest rating in t.elite, best first.
func (t *Trading) findElite() {
	const count = 12
	t.elite = t.elite[:0]
	for i := range t.M() {
		if !t.has[i] && (len(t.elite) < count || t.rating(i) > t.rating(t.elite[count-1])) {
			at, _ := slices.BinarySearchFunc(t.elite, i, func(a, b int32) int { return cmp.Compare(t.rating(b), t.rating(a)) })
			t.elite = slices.Insert(t.elite, at, i)[:min(len(t.elite)+1, count)]
		}
	}
	t.ownWork += 6 * int64(t.M())
	t.scanned = t.Work()
}

// fits reports whether the team would be within the limits if performer i joined. fits(nobody) tests the team as it is.
func (t *Trading) fits(i int32) bool {
	for k, l := range t.limits {
		if t.used[k] > l.Most || i != nobody && t.used[k]+l.Spend[i] > l.Most {
			return false
		}
	}
	return true
}

// fill adds the best of the candidates for as long as one fits and gains.
func (t *Trading) fill(candidates []int32) {
	for added := true; added; {
		added = t.addBest(candidates)
	}
}

// addBest adds the candidate of the highest rating, and reports whether one fits and gains.
func (t *Trading) addBest(candidates []int32) bool {
	best := choice{performer: nobody}
	for _, i := range candidates {
		if !t.has[i] && i != t.tabu && t.fits(i) && t.rating(i) > 0 && t.beats(i, t.rating(i), best) {
			best = choice{i, t.rating(i)}
		}
	}
	if t.ownWork += 6 * int64(len(candidates)); best.performer != nobody {
		t.flip(best.performer)
	}
	return best.performer != nobody
}

// dropLeastUseful drops the member of the lowest rating. It drops the spared one only if there is no other.
func (t *Trading) dropLeastUseful(spared int32) {
	worst := choice{t.members[0], math.Inf(-1)}
	for _, i := range t.members {
		if i != spared && t.beats(i, -t.rating(i), worst) {
			worst = choice{i, -t.rating(i)}
		}
	}
	t.ownWork += 6 * int64(len(t.members))
	t.flip(worst.performer)
}
