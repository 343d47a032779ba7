package tree

// Tally counts what the techniques have cost and done, under keys such as "regions.work". It is for people, and no
// answer depends on it. The zero value is empty.
type Tally map[string]int64

// Count adds to one count.
func (t *Tally) Count(key string, n int64) {
	if n == 0 {
		return
	}
	if *t == nil {
		*t = Tally{}
	}
	(*t)[key] += n
}

// Add adds all the counts of another tally.
func (t *Tally) Add(other Tally) {
	for key, n := range other {
		t.Count(key, n)
	}
}
