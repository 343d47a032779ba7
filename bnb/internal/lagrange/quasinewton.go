package lagrange

// quasiNewton turns gradients of a concave function into steps, by the limited-memory BFGS method (Nocedal 1980). It remembers the
// last few steps and how the gradient changed over each, and from those it estimates the inverse of the function's curvature.
type quasiNewton struct {
	scaling []float64 // by variable: the inverse of its own curvature, up to the factor gamma
	gamma   float64
	history []secant // oldest first
	spare   secant   // the memory of the last one that was forgotten
}

// secant is a step, and the fall of the gradient over it.
type secant struct {
	step, fall []float64
	product    float64 // of the two; positive
	weight     float64 // scratch of direction
}

const remembered = 5

// direction sets step to the estimated inverse curvature times the gradient, by the two-loop recursion.
func (q *quasiNewton) direction(step, gradient []float64) {
	copy(step, gradient)
	for k := len(q.history) - 1; k >= 0; k-- {
		s := &q.history[k]
		s.weight = dot(s.step, step) / s.product
		addScaled(step, -s.weight, s.fall)
	}
	for j, scaling := range q.scaling {
		step[j] *= q.gamma * scaling
	}
	for _, s := range q.history {
		addScaled(step, s.weight-dot(s.fall, step)/s.product, s.step)
	}
}

// remember takes in a step from one point to another. It passes over a step along which the function does not curve.
func (q *quasiNewton) remember(from, to *point) {
	s, scaled := q.spare, 0.0
	if s.step == nil {
		s.step, s.fall = make([]float64, len(q.scaling)), make([]float64, len(q.scaling))
	}
	for j, scaling := range q.scaling {
		s.step[j], s.fall[j] = to.price[j]-from.price[j], from.gradient[j]-to.gradient[j]
		scaled += s.fall[j] * s.fall[j] * scaling
	}
	if s.product, q.spare = dot(s.step, s.fall), s; !(s.product > 0 && scaled > 0) {
		return
	}
	q.gamma, q.history, q.spare = s.product/scaled, append(q.history, s), secant{}
	if len(q.history) > remembered {
		q.history, q.spare = q.history[1:], q.history[0]
	}
}

func dot(a, b []float64) (sum float64) {
	for j, x := range a {
		sum += x * b[j]
	}
	return sum
}

func addScaled(to []float64, factor float64, x []float64) {
	for j := range to {
		to[j] += factor * x[j]
	}
}
