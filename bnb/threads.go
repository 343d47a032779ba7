package bnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"

	"github.com/muster/muster/internal/tree"
)

// threads searches a presolved job in this process. Its threads lease subtrees from a book, as a cluster's workers do.
type threads struct {
	presolved *Presolved

	mu     sync.Mutex
	book   *tree.Book
	dealer tree.Dealer[uint64] // by stream
	leases uint64              // issued so far
	count  int
	work   int64 // done under leases so far

	failure error // a fault of the engine, which ends the search as it fails a job on a cluster
}

func newThreads(presolved *Presolved, count int) *threads {
	return &threads{presolved: presolved, book: presolved.Book(), count: count}
}

// run searches until the proof is done, the gap is reached or ctx ends.
func (t *threads) run(ctx context.Context) {
	var running sync.WaitGroup
	for stream := range uint64(t.count) {
		running.Go(func() { t.search(ctx, t.presolved.NewSearcher(stream)) })
	}
	running.Wait()
}

// state returns how far the proof is. It may be called at any time.
func (t *threads) state() Outcome {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Outcome{Plan: t.presolved, Teams: t.book.Teams(), Summary: t.book.Summary(), Work: t.work}
}

func (t *threads) tally() tree.Tally {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.book.Tally)
}

func (t *threads) err() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.failure
}

// search is one thread. It searches one lease after another, and looks for teams while no subtree is open.
func (t *threads) search(ctx context.Context, searcher *Searcher) {
	for ctx.Err() == nil {
		switch lease, subtree, more := t.take(searcher.stream); {
		case !more:
			return
		case lease == 0:
			t.findTeams(searcher, subtree.Part)
		default:
			t.searchSubtree(ctx, searcher, lease, subtree)
		}
	}
}

// findTeams looks for teams in a part for one slice, without a lease.
func (t *threads) findTeams(searcher *Searcher, part int) {
	loop := tree.Loop{Searcher: searcher, Slice: Slice, Trade: func(report tree.Report) *tree.Subtree {
		t.learn(searcher, report)
		return nil
	}}
	loop.Begin(part, nil)
	loop.Run(func() bool { return false })
}

// searchSubtree searches until the lease or ctx ends. It reports to the book after every slice.
func (t *threads) searchSubtree(ctx context.Context, searcher *Searcher, lease uint64, subtree tree.Subtree) {
	next := &subtree
	loop := tree.Loop{Searcher: searcher, Slice: Slice, Trade: func(report tree.Report) *tree.Subtree {
		left, held := t.update(searcher, lease, report)
		if next = nil; held && ctx.Err() == nil {
			next = &left
		}
		return next
	}}
	loop.Begin(subtree.Part, next)
	loop.Run(func() bool { return next != nil })
	searcher.current.Drop()
}

// take leases a subtree. If none is open it returns lease 0, and a part in which to look for teams meanwhile.
func (t *threads) take(stream uint64) (lease uint64, subtree tree.Subtree, more bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.finished() {
		return 0, subtree, false
	}
	t.leases++
	if subtree, ok := t.book.Take(t.leases); ok {
		return t.leases, subtree, true
	}
	return 0, tree.Subtree{Part: t.book.SparePart(stream)}, true
}

func (t *threads) finished() bool {
	rule, effort := t.presolved.settings.stopRule(), t.presolved.settings.effort
	return t.failure != nil || t.book.Done() || rule.IsSet() && rule.Met(t.book.Summary()) || effort > 0 && t.work > effort
}

// learn takes the report of a searcher without a lease.
func (t *threads) learn(searcher *Searcher, report tree.Report) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.book.Learn(report)
	t.direct(searcher)
}

// direct shares the prices that a searcher has proposed, if the book has taken them, and gives the searcher its next orders.
func (t *threads) direct(searcher *Searcher) {
	if prices := searcher.proposal(); prices != nil && t.book.HasRound(searcher.part, prices.ID) {
		t.presolved.part(searcher.part).SetPrices(prices)
	}
	searcher.direct(t.dealer.Orders(searcher.stream, &t.book.Parts[searcher.part]))
}

// update takes the report of a lease's holder. It returns the lease's subtree, and whether the holder is to go on with it.
func (t *threads) update(searcher *Searcher, lease uint64, report tree.Report) (tree.Subtree, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.work += report.Work
	t.failure = cmp.Or(t.failure, t.record(lease, report, searcher.Restart()))
	t.direct(searcher)
	left, held := t.book.Leased(lease)
	return left.Subtree, held && !t.finished()
}

// record enters a report in the book. If the book accepts the restart, record also extends the presolved job by it.
func (t *threads) record(lease uint64, report tree.Report, restart *Restart) (err error) {
	if restart != nil {
		if report.Restart, err = t.presolved.Entry(restart, len(t.book.Parts)); err != nil {
			return err
		}
	}
	restarts := t.book.Restarts
	switch err := t.book.Update(lease, report, t.count-len(t.book.Leases)); {
	case errors.Is(err, tree.ErrNoLease): // a better team or a restart has ended the lease
	case err != nil:
		return fmt.Errorf("internal error: %w; please report this instance", err)
	case t.book.Restarts > restarts:
		return t.presolved.Extend(restart)
	}
	return nil
}
