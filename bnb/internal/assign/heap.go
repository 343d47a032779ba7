package assign

// entry is a hand-over from one arc to another, or a first step to an arc.
type entry struct {
	cost     cost
	from, to int32
}

// heap has the cheapest entry first. It is written out, since container/heap would allocate for each.
type heap []entry

func (h *heap) push(e entry) {
	*h = append(*h, e)
	s, k := *h, len(*h)-1
	for ; k > 0 && e.cost.less(s[(k-1)/2].cost); k = (k - 1) / 2 {
		s[k] = s[(k-1)/2]
	}
	s[k] = e
}

func (h *heap) pop() entry {
	s, last := *h, len(*h)-1
	top, e, k := s[0], s[last], 0
	for child := 1; child < last; k, child = child, 2*child+1 {
		if child+1 < last && s[child+1].cost.less(s[child].cost) {
			child++
		}
		if !s[child].cost.less(e.cost) {
			break
		}
		s[k] = s[child]
	}
	s[k], *h = e, s[:last]
	return top
}
