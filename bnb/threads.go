package bnb

import (
	"context"
	"maps"
	"sync"

	"github.com/muster/muster/internal/tree"
)

// threads searches a plan in this process. Its threads lease subtrees from a book, as workers do.
type threads struct {
	plan *Plan

	mu     sync.Mutex
	book   *tree.Book
	leases uint64 // issued so far
	count  int
	work   int64 // of the leases
}

func newThreads(plan *Plan, count int) *threads {
	return &threads{plan: plan, book: plan.Book(), count: count}
}

// run searches until the proof is done, the gap is reached or ctx ends.
func (t *threads) run(ctx context.Context) {
	var running sync.WaitGroup
	for stream := range uint64(t.count) {
		running.Go(func() { t.search(ctx, t.plan.NewSearcher(stream)) })
	}
	running.Wait()
}

// state returns how far the proof is. It may be called at any time.
func (t *threads) state() Outcome {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Outcome{Plan: t.plan, Teams: t.book.Teams(), Summary: t.book.Summary(), Work: t.work}
}

func (t *threads) tally() tree.Tally {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.book.Tally)
}

func (t *threads) search(ctx context.Context, searcher *Searcher) {
	for ctx.Err() == nil {
		lease, subtree, more := t.take(searcher.stream)
		if !more {
			return
		}
		if lease == 0 {
			searcher.Roam(subtree.Part)
			searcher.Run(Slice)
			t.offer(searcher.Report())
			continue
		}
		for held := true; held && ctx.Err() == nil; {
			searcher.Take(subtree)
			searcher.Run(Slice)
			subtree, held = t.update(lease, searcher.Report(), searcher.Restart())
		}
		searcher.current.Drop()
	}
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
	s := t.plan.settings
	return t.book.Done() || (s.Gap > 0 || s.Target != nil) && s.Met(t.book.Summary()) || s.effort > 0 && t.work > s.effort
}

// offer takes the report of a searcher without a lease.
func (t *threads) offer(report tree.Report) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.book.Learn(report)
}

func (t *threads) update(lease uint64, report tree.Report, restart *Restart) (tree.Subtree, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	restarts := t.book.Restarts
	t.work += report.Work
	if restart != nil {
		report.Restart, _ = t.plan.Entry(restart, len(t.book.Parts)) // without one, the search goes on as it was
	}
	// A searcher cannot leave its subtree, so an error says only that a better team or a restart ended the lease.
	if _ = t.book.Update(lease, report, t.count-len(t.book.Leases)); t.book.Restarts > restarts {
		_ = t.plan.Extend(restart) // Entry has passed it
	}
	left, held := t.book.Leased(lease)
	return left.Subtree, held && !t.finished()
}
