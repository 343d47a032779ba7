package sat

// order is a heap of the variables that may be unassigned, with the one most active in recent conflicts on top (VSIDS).
type order struct {
	activity  []float64
	heap      []int32
	position  []int32 // by variable: its index in heap, or -1
	increment float64 // what a bump adds to an activity
}

func (o *order) add() {
	o.activity, o.position, o.increment = append(o.activity, 0), append(o.position, -1), max(o.increment, 1)
	o.push(int32(len(o.activity) - 1))
}

func (o *order) push(v int32) {
	if o.position[v] < 0 {
		o.heap = append(o.heap, v)
		o.raise(v, int32(len(o.heap)-1))
	}
}

// raise sifts variable v up the heap, from the index at.
func (o *order) raise(v, at int32) {
	for activity := o.activity[v]; at > 0; {
		parent := (at - 1) / 2
		above := o.heap[parent]
		if o.activity[above] >= activity {
			break
		}
		o.heap[at], o.position[above], at = above, at, parent
	}
	o.heap[at], o.position[v] = v, at
}

// pop removes and returns the most active variable, or -1 if the heap is empty.
func (o *order) pop() int32 {
	size := int32(len(o.heap) - 1)
	if size < 0 {
		return -1
	}
	top, last, at := o.heap[0], o.heap[size], int32(0)
	for child := int32(1); child < size; child = 2*at + 1 {
		if child+1 < size && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.heap[at], o.position[o.heap[child]], at = o.heap[child], at, child
	}
	o.heap[at], o.position[last] = last, at
	o.heap, o.position[top] = o.heap[:size], -1
	return top
}

// bump raises the activity of a variable that took part in a conflict.
func (o *order) bump(v int32) {
	if o.activity[v] += o.increment; o.position[v] >= 0 {
		o.raise(v, o.position[v])
	}
}

// decay makes all earlier bumps count for less, by raising the increment of later ones. It rescales before they can overflow.
func (o *order) decay() {
	const kept, largest = 0.95, 1e100
	if o.increment /= kept; o.increment > largest {
		for v := range o.activity {
			o.activity[v] /= largest
		}
		o.increment /= largest
	}
}
