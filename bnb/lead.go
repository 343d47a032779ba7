package bnb

// Lead says whether the searcher is to do what only one in its part need do, such as raising the part's bound, and what
// that bound is known to be. It follows Take or Roam. Without it, whoever has taken the root leads.
func (s *Searcher) Lead(leads bool, floor int64) {
	if w, can := s.current.(interface{ Lead(bool, int64) }); can {
		w.Lead(leads, floor)
	}
}
