package lagrange

import (
	"math"
	"slices"
)

// multipliers finishes an ascent by the method of multipliers (Rockafellar 1976). The plain ascent is quick at first, but takes
// thousands of steps over its last half percent, because the bound has a kink wherever two prices or a profit and 0 are equal.
//
// This method rounds the kinks off. Each performer pays a quadratic penalty for moving away from a centre: from centreY[i] with
// its fraction y of membership, and from centreZ[pair] with the fraction z of each task's Share that it takes. Its subproblem is then
//
//	income = max over z of sum of Share * (price * z - taskStiffness/2 * (z - centreZ)^2), within its capacity,
//	max over y of y * (income - Cost) - teamStiffness/2 * (y - centreY)^2,
//
// which makes the bound a smooth function of the prices, and quasi-Newton steps climb that quickly. After each stage of such steps
// the centres move to the present y and z, so that the penalties vanish in the end. The smooth function is no bound: it only
// proposes prices, at which Ascent computes the exact one.
type multipliers struct {
	*Ascent
	stiffness      float64 // teamStiffness is this times the performer's cost
	centreY        []float64
	z, centreZ     []float32 // by pair
	threshold      []float64 // by performer: the price of a unit of its capacity in its smooth subproblem
	here, trial    point
	step           []float64
	newton         quasiNewton
	stages, climbs int
	gap            float64 // between the smooth function and the exact bound, after the last stage

	excess, shares []float64 // scratch, by the tasks of one performer
}

// point is some prices, with the smooth function's value and gradient there.
type point struct {
	price, gradient []float64
	value           float64
}

const (
	firstStiffness, softening = 0.35, 0.8 // each stage multiplies the stiffness by softening
	relativeTaskStiffness     = 0.3       // taskStiffness is this times teamStiffness / Capacity
	stepsInStage, mostStages  = 30, 24
)

// Refine is a Step by the method of multipliers. It takes over from the steps so far, of which about a hundred should have been made.
func (a *Ascent) Refine() {
	if a.steps++; a.refining == nil {
		a.refining = newMultipliers(a)
		return
	}
	m := a.refining
	if m.climb(); m.climbs%stepsInStage == 0 {
		m.endStage()
	}
}

func newMultipliers(a *Ascent) *multipliers {
	byTask := func() []float64 { return make([]float64, a.N()) }
	m := &multipliers{
		Ascent: a, stiffness: firstStiffness, centreY: make([]float64, a.M()), z: slices.Repeat([]float32{0.5}, a.Pairs()), threshold: slices.Clone(a.capacityPrice),
		here: point{price: slices.Clone(a.meanPrice), gradient: byTask()}, trial: point{price: byTask(), gradient: byTask()}, step: byTask(),
		newton: quasiNewton{scaling: byTask(), gamma: 0.1}, gap: math.Inf(1),
	}
	for i, advice := range a.Advice {
		a.y[i] = max(0, advice)
	}
	m.beginStage()
	return m
}

func (m *multipliers) converged() bool {
	const closeEnough = 1e-4
	return m.stages >= mostStages || m.gap < closeEnough*m.bound
}

// stiffnesses returns performer i's teamStiffness and taskStiffness. A free performer counts as a cheap one.
func (m *multipliers) stiffnesses(i int32) (team, task float64) {
	capacity := float64(max(m.Capacity[i], 1))
	team = m.stiffness * max(float64(m.Cost[i]), m.leastUnitCost*capacity)
	return team, relativeTaskStiffness * team / capacity
}

// beginStage moves the centres, and estimates how strongly the function curves with each price alone.
func (m *multipliers) beginStage() {
	copy(m.centreY, m.y)
	m.centreZ = append(m.centreZ[:0], m.z...)
	m.evaluate(&m.here)
	const idle = 0.2 // what a task's stiffest performer adds even while it takes none of the task, so that no curvature is 0
	curvature, least := m.newton.scaling, m.step
	clear(curvature)
	clear(least)
	for i := range m.M() {
		team, task := m.stiffnesses(i)
		for k, j := range m.Tasks.Of(i) {
			share := float64(m.Share[j])
			if least[j] = max(least[j], idle*share/task); m.y[i] > 0 {
				units := share * float64(m.z[int(m.Tasks.Start[i])+k])
				curvature[j] += units*units/team + m.y[i]*share/task
			}
		}
	}
	for j := range curvature {
		m.newton.scaling[j] = 1 / (curvature[j] + least[j])
	}
	m.Work += 6 * int64(m.Pairs())
}

// endStage computes the exact bound at the present prices, and the ascent keeps them if that is its best.
func (m *multipliers) endStage() {
	price := m.step
	for j, p := range m.here.price {
		price[j] = max(0, p)
	}
	bound := m.boundAt(price)
	if bound > m.bound {
		m.bound = bound
		copy(m.meanPrice, price)
		for i := range m.M() {
			profit := m.income(i, price) - float64(m.Cost[i])
			m.Advice[i] = m.y[i] + min(0, profit/(m.unitPrice()*float64(max(m.Capacity[i], 1))))
		}
	}
	m.gap, m.stages, m.stiffness = math.Abs(m.here.value-bound), m.stages+1, softening*m.stiffness
	m.Work += 20 * int64(m.Pairs())
	m.beginStage()
}

// climb takes one quasi-Newton step. It shortens the step until the function rises, each time to the top of a fitted parabola.
func (m *multipliers) climb() {
	const mostTries, enough = 12, 1e-4
	m.climbs++
	m.newton.direction(m.step, m.here.gradient)
	m.Work += (8*remembered + 10) * int64(m.N())
	slope, length := dot(m.step, m.here.gradient), 1.0
	for try := 0; try < mostTries && slope > 0; try++ {
		copy(m.trial.price, m.here.price)
		addScaled(m.trial.price, length, m.step)
		m.evaluate(&m.trial)
		rise := m.trial.value - m.here.value
		if rise >= enough*length*slope {
			m.newton.remember(&m.here, &m.trial)
			m.here, m.trial = m.trial, m.here
			return
		}
		length *= max(0.1, min(0.5, length*slope/(2*(length*slope-rise))))
	}
	m.newton.history = nil
	m.evaluate(&m.here)
}

// evaluate computes the smooth function at a point's prices. Its gradient is, by task, the units that stay undone. It sets y and z.
func (m *multipliers) evaluate(at *point) {
	at.value = 0
	for j, need := range m.Need {
		at.value, at.gradient[j] = at.value+float64(need)*at.price[j], float64(need)
	}
	for i := range m.M() {
		team, task := m.stiffnesses(i)
		y, profit, centre := 0.0, 0.0, m.centreY[i]
		// Most performers are far from joining, which a bound on their income shows at a fraction of the work.
		if centre+(m.incomeBound(i, at.price)-float64(m.Cost[i]))/team > 0 {
			profit = m.smoothIncome(i, at.price, task) - float64(m.Cost[i])
			y = min(1, max(0, centre+profit/team))
		}
		if m.y[i], at.value = y, at.value-y*profit+team/2*(y-centre)*(y-centre); y == 0 {
			continue
		}
		z := m.z[m.Tasks.Start[i]:]
		for k, j := range m.Tasks.Of(i) {
			at.gradient[j] -= y * m.shares[k] * float64(z[k])
		}
	}
	m.Work += int64(m.Pairs()) + 10*int64(m.M())
}

// smoothIncome solves performer i's smooth subproblem for z. With a price v on its capacity, z = saturate(excess - v), where
// excess = centreZ + price / stiffness, and v counts in the same unit.
func (m *multipliers) smoothIncome(i int32, price []float64, stiffness float64) float64 {
	tasks, from := m.Tasks.Of(i), m.Tasks.Start[i]
	centres, z := m.centreZ[from:][:len(tasks)], m.z[from:][:len(tasks)]
	m.excess, m.shares = slices.Grow(m.excess[:0], len(tasks))[:len(tasks)], slices.Grow(m.shares[:0], len(tasks))[:len(tasks)]
	excess, shares, perStiffness := m.excess, m.shares, 1/stiffness
	for k, j := range tasks {
		excess[k], shares[k] = float64(centres[k])+price[j]*perStiffness, float64(m.Share[j])
	}
	v := 0.0
	if m.binds[i] {
		v = m.priceOfCapacity(float64(m.Capacity[i]), m.threshold[i]*perStiffness)
		m.threshold[i], m.capacityPrice[i] = v*stiffness, v*stiffness
	}
	income := v * float64(m.Capacity[i])
	for k, x := range excess {
		taken, centre := saturate(x-v), float64(centres[k])
		z[k] = float32(taken)
		income += shares[k] * (taken*(x-v-centre) - (taken-centre)*(taken-centre)/2)
	}
	m.Work += 5 * int64(len(tasks))
	return income * stiffness
}

// priceOfCapacity returns the least v >= 0 at which the units taken fit the capacity. Those units are piecewise linear in v, so
// Newton's method from the last v usually finds it in two passes. It bisects where the units are flat, or Newton's step leaves the range.
func (m *multipliers) priceOfCapacity(capacity, v float64) float64 {
	const mostPasses, tolerance = 60, 1e-6
	low, high, shares := -1.0, math.Inf(1), m.shares[:len(m.excess)]
	for pass := range mostPasses {
		var units, slope float64
		for k, x := range m.excess {
			x -= v
			units += shares[k] * saturate(x)
			slope += shares[k] * (math.Copysign(0.5, x) - math.Copysign(0.5, x-1)) // 1 if 0 <= x < 1, without a branch
		}
		if m.Work += 2 * int64(len(shares)); math.Abs(units-capacity) < tolerance*capacity || v == 0 && units <= capacity {
			break
		} else if units > capacity {
			low = v
		} else {
			high = v
		}
		if v = max(0, v+(units-capacity)/max(slope, shares[0]/2)); v <= low || v >= high || slope == 0 && pass > 0 {
			if math.IsInf(high, 1) {
				high = slices.Max(m.excess)
			}
			v = (max(low, 0) + high) / 2
		}
	}
	return v
}

// saturate returns min(1, max(0, x)), without a branch.
func saturate(x float64) float64 { return (math.Abs(x) - math.Abs(x-1) + 1) / 2 }
