package cuts

// capacityScales are the factors by which the flow shrinks the capacities. A set of tasks that falls short under smaller
// capacities has a Hall row that is tight or nearly so at the point, and rounding that row may cut the point off. The factors
// rise, so each flow can start from the one before.
var capacityScales = [...]float64{0.85, 0.95, 0.999}

// Hall looks for sets of tasks whose Hall row, rounded, cuts off the point by at least the given depth.
func (s *Separator) Hall(point *Point, depth float64) {
	if s.flow == nil {
		s.flow = new(newFractionalFlow(s.model))
	}
	s.flow.load(point, capacityScales[0])
	for _, scale := range capacityScales {
		if s.hallAt(point, scale, depth) {
			return
		}
	}
	if len(s.found) == 0 {
		s.hallAt(point, 1, depth)
	}
}

// hallAt computes the maximum flow with capacities times scale, and derives a row from each connected component of the tasks that
// fall short. It reports whether the flow served every task in full.
func (s *Separator) hallAt(point *Point, scale, depth float64) (served bool) {
	s.flow.maximise(scale)
	served = true
	for tasks := range s.flow.shortComponents() {
		served = false
		s.Work += s.sum.setHall(s.model, tasks)
		s.trace.begin(tasks)
		r, efficacy := s.bestRounding(point)
		s.keep(r, efficacy, depth, point)
	}
	s.Work, s.flow.work = s.Work+s.flow.work, 0
	return served
}
