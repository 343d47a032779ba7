package cuts

// capacityScales shrink the capacities for the flow. Sets that then fall short are tight or nearly so at
// the point, and their rows may cut it off once rounded. The scales rise, so each flow extends the last.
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

// hallAt derives a row from each connected piece of the side of a minimum cut that is not served.
// It reports whether all was served.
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
