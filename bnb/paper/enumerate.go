package paper

// enumerate is the enumeration with a fixed value of the objective. L starts at the lower bound, and rises
// when no subset of L rows solves (16)-(18). Theorem 3 is tested first: it spares an unsolvable problem all
// subsets, and its point is the answer if time runs out.
func (r *run) enumerate() {
	t := r.potentials()
	for t != nil && r.goesOn() {
		s := newSweep(t, r.byCapacity, r.lower)
		for swept := false; !swept && r.goesOn(); {
			swept = r.advance(s)
		}
	}
}

// sweep tests system (16)-(18) for each subset I of a given size. Neighbouring subsets differ in two rows,
// so each starts from the basis of the one before, with corrected potentials.
type sweep struct {
	*table
	rows     []int32 // in the order of the door's elements
	size     int
	subsets  revolvingDoor
	capacity int64 // of I and the required rows
}

func newSweep(t *table, rows []int32, size int) *sweep {
	s := &sweep{table: t, rows: rows, size: size, subsets: newRevolvingDoor(len(rows), size), capacity: t.requiredCapacity}
	for k, i := range rows {
		if t.setOut(i, k >= size); k < size {
			s.capacity += t.Capacity[i]
		}
	}
	return s
}

// advance sweeps for a slice of work, and reports whether the sweep has ended: with a new record, or by
// raising the lower bound above its size.
func (r *run) advance(s *sweep) (ended bool) {
	for limit := s.work + workSlice; s.work < limit; s.work += 10 {
		if s.capacity >= int64(s.N()) {
			if !s.solve(limit) {
				return false
			}
			if s.objective == 0 {
				r.offer(s.point())
				return true
			}
		}
		r.subsets++
		left, entered, more := s.subsets.next()
		if !more {
			r.lower = max(r.lower, s.size+1)
			return true
		}
		s.setOut(s.rows[left], true)
		s.setOut(s.rows[entered], false)
		s.capacity += s.Capacity[s.rows[entered]] - s.Capacity[s.rows[left]]
	}
	return false
}
