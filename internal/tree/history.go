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
