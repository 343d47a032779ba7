package search

// Lead overrules who has taken the root, whose searcher may be gone. The floor is a proved bound on the whole part, from
// which probes go on.
func (s *Searcher) Lead(leads bool, floor int64) {
	s.leads, s.floor = leads, max(s.floor, floor)
}
