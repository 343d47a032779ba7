package tree

// Mark is the best team's cost and the lower bound at one moment of a job's running time.
type Mark struct {
	Millis int64 `json:"ms"`
	Cost   int64 `json:"cost"`
	Bound  int64 `json:"bound"`
}

// History records how the best cost fell and the bound rose. It keeps its first and last mark, and a bounded number between
// them.
type History []Mark

// Add returns the history with a new mark, if the cost or the bound has changed.
func (h History) Add(millis int64, sum Summary) History {
	if last := len(h) - 1; last >= 0 && h[last].Cost == sum.Cost && h[last].Bound == sum.Bound {
		return h
	}
	return AppendMark(h, Mark{millis, sum.Cost, sum.Bound}, func(m Mark) int64 { return m.Millis })
}

// Closing returns by how much the gap, as a share of the cost, has fallen in a minute, on average over the later half of the
// given running time. For example, 0.002 means from 5.0% to 4.8% in a minute.
func (h History) Closing(millis int64) float64 {
	if len(h) == 0 {
		return 0
	}
	gap := func(m Mark) float64 { return float64(m.Cost-m.Bound) / float64(max(m.Cost, 1)) }
	then := h[0]
	for _, m := range h {
		if m.Millis <= millis/2 {
			then = m
		}
	}
	const minute = 60_000
	return max(0, gap(then)-gap(h[len(h)-1])) * minute / float64(max(millis-max(then.Millis, millis/2), 1))
}

// AppendMark appends to a list of marks in order of time, and keeps the list to 128. To make room it drops the mark whose
// two neighbours are closest in time, so the first mark and the latest ones stay.
func AppendMark[M any, T int64 | float64](marks []M, mark M, timeOf func(M) T) []M {
	const most = 128
	if len(marks) == most {
		span := func(k int) T { return timeOf(marks[k+1]) - timeOf(marks[k-1]) }
		closest := 1
		for k := 2; k < len(marks)-1; k++ {
			if span(k) < span(closest) {
				closest = k
			}
		}
		marks = append(marks[:closest], marks[closest+1:]...)
	}
	return append(marks, mark)
}
