package paper

// revolvingDoor lists the subsets of a given size of 0..n-1 in revolving-door order: from each to the next, one
// element leaves and one enters. The elements below k go through all their subsets before k first enters.
type revolvingDoor struct {
	members []int32 // the current subset in rising order, followed by n as a sentinel
}

func newRevolvingDoor(n, size int) revolvingDoor {
	return revolvingDoor{append(upTo(int32(size)), int32(n))}
}

// next moves to the next subset, and returns the element that left and the one that entered. more is false after the last
// subset.
//
// The largest member moves upwards, the second largest downwards, and so on by turns. The smallest member that can still
// move takes one step, and the member below it goes to the start of its own range.
func (d revolvingDoor) next() (left, entered int32, more bool) {
	c, size := d.members, len(d.members)-1
	for k := range size {
		rises := (size-k)%2 == 1
		switch {
		case rises && c[k]+1 < c[k+1]:
			left, entered = c[k], c[k]+1
			if k > 0 {
				left, c[k-1] = c[k-1], c[k]
			}
			c[k] = entered
			return left, entered, true
		case !rises && c[k] > int32(k):
			left, entered = c[k], c[k]-1
			if c[k]--; k > 0 {
				entered = int32(k - 1)
				c[k-1] = entered
			}
			return left, entered, true
		}
	}
	return none, none, false
}
