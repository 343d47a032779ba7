package paper

// enumerate is the paper's enumeration with a fixed value of the objective. The size L starts at the lower bound, and rises
// by one whenever no subset of L rows can take all the columns. The method of potentials runs first, on all rows. That
// spares an infeasible problem the enumeration, and gives a team to return if time runs out.
func (r *run) enumerate() {
	t := r.potentials()
	for t != nil && r.goesOn() {
		s := newSweep(t, r.byCapacity, r.lower)
		for swept := false; !swept && r.goesOn(); {
			swept = r.advance(s)
		}
	}
}

// sweep tests, for each subset I of the optional rows with a given size, whether I and the required rows can take all the
// columns, which is the system (16)-(18). From one subset to the next, one row leaves and one enters. So each test starts
// from the previous basis, with corrected potentials.
type sweep struct {
	*table
	rows     []int32 // rows[k] is the row that element k of subsets stands for
	size     int
	subsets  revolvingDoor
	capacity int64 // the total D of I and the required rows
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

// advance continues a sweep for one workSlice, and reports whether the sweep has ended. It ends when it finds a new record,
// or when it runs out of subsets, which raises the lower bound above its size.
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
