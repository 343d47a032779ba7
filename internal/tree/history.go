package tree

// Mark is the best team's cost and the bound at one time.
type Mark struct {
	Millis int64 `json:"ms"`
	Cost   int64 `json:"cost"`
	Bound  int64 `json:"bound"`
}

// History is how the bounds closed. It keeps its first and last mark, and a bounded number between them.
type History []Mark

// Add returns the history with a new mark, if the cost or the bound has changed.
func (h History) Add(millis int64, sum Summary) History {
	const most = 128
	if last := len(h) - 1; last >= 0 && h[last].Cost == sum.Cost && h[last].Bound == sum.Bound {
		return h
	}
	if len(h) == most {
		// The mark that is closest to its neighbours goes.
		closest := 1
		for k := 2; k < len(h)-1; k++ {
			if h[k+1].Millis-h[k-1].Millis < h[closest+1].Millis-h[closest-1].Millis {
				closest = k
			}
		}
		h = append(h[:closest], h[closest+1:]...)
	}
	return append(h, Mark{millis, sum.Cost, sum.Bound})
}
