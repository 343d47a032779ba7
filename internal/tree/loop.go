package tree

// Searcher is what a Loop needs of a search. bnb.Searcher is the real one, and describes the calls.
type Searcher interface {
	Take(Subtree)
	Roam(part int)
	Run(work int64)
	Report() Report
}

// Loop is the search loop of one thread: search for a slice of work, report, and take up the subtree that comes back.
// The threads of bnb.Solve trade with a Book, and those of a worker with a Pool.
type Loop struct {
	Searcher Searcher
	Slice    int64 // the work between two trades
	// Trade takes the searcher's report, and returns the subtree to search next. If it returns nil or the report's own Rest,
	// the searcher goes on as it is.
	Trade func(Report) *Subtree
}

// Begin gives the searcher its first subtree. If that is nil, the searcher looks for teams in the given part.
func (l Loop) Begin(part int, subtree *Subtree) {
	if subtree == nil {
		l.Searcher.Roam(part)
	} else {
		l.Searcher.Take(*subtree)
	}
}

// Run searches and trades at least once, and then for as long as goOn returns true.
func (l Loop) Run(goOn func() bool) {
	for more := true; more; more = goOn() {
		l.Searcher.Run(l.Slice)
		l.Exchange()
	}
}

// Exchange trades once, without searching.
func (l Loop) Exchange() {
	report := l.Searcher.Report()
	if next := l.Trade(report); next != nil && next != report.Rest {
		l.Searcher.Take(*next)
	}
}
