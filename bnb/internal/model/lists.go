package model

// Lists holds many lists of indices in one array: list k is Items[Start[k]:Start[k+1]].
type Lists struct {
	Start []int32
	Items []int32
}

// NewLists returns an empty Lists with room for the given numbers of lists and items. To add a list, append its items to Items
// and call Close.
func NewLists(lists, items int) Lists {
	return Lists{Start: make([]int32, 1, lists+1), Items: make([]int32, 0, items)}
}

// Close ends the list that is being built.
func (l *Lists) Close() { l.Start = append(l.Start, int32(len(l.Items))) }

// Len returns the number of lists.
func (l *Lists) Len() int32 { return int32(len(l.Start) - 1) }

// Of returns list k.
func (l *Lists) Of(k int32) []int32 { return l.Items[l.Start[k]:l.Start[k+1]] }

// Transpose returns, for each item below n, the lists that hold it, in rising order.
func (l *Lists) Transpose(n int32) Lists {
	// This is a counting sort. An item is counted in start[item+2], so after the prefix sums start[item+1] is where its list
	// begins. Filling the list advances that to where the next list begins, which is the value that Start needs.
	start := make([]int32, n+2)
	for _, item := range l.Items {
		start[item+2]++
	}
	for k := range n {
		start[k+2] += start[k+1]
	}
	items := make([]int32, len(l.Items))
	for k := range l.Len() {
		for _, item := range l.Of(k) {
			items[start[item+1]] = k
			start[item+1]++
		}
	}
	return Lists{Start: start[:n+1], Items: items}
}
