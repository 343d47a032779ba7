package assign

// entry is a step of a path: units move from one arc to another arc of the same task. In a path's first step the units are not
// yet assigned, and from is none.
type entry struct {
	cost     cost
	from, to int32
}

// heap is a binary heap with the cheapest entry first. It does not use container/heap, which would allocate for each entry.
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
