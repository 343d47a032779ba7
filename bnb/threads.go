package engine

import (
	"context"
	"sync"

	"github.com/muster/muster/internal/tree"
)

// Threads searches a plan in this process. Its threads lease subtrees from a book, as workers do.
type Threads struct {
	proof *Proof
	gap   float64

	mu     sync.Mutex
	book   *tree.Book
	leases uint64 // issued so far
	count  int
}

// NewThreads returns a search of the plan on so many threads.
func NewThreads(plan *Plan, settings Settings, count int) *Threads {
	return &Threads{proof: NewProof(plan, settings), gap: settings.Gap, book: plan.Book(), count: count}
}

// Run searches until the proof is done, the gap is reached or ctx ends.
func (t *Threads) Run(ctx context.Context) {
	var threads sync.WaitGroup
	for stream := range uint64(t.count) {
		threads.Go(func() { t.search(ctx, t.proof.NewThread(stream)) })
	}
	threads.Wait()
}

// State returns how far the proof is, and the best teams. It may be called at any time.
func (t *Threads) State() (tree.Summary, []tree.Team) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.book.Summary(), t.book.Teams()
}

func (t *Threads) search(ctx context.Context, thread *Thread) {
	for ctx.Err() == nil {
		lease, subtree, more := t.take(thread.stream)
		if !more {
			return
		}
		searcher := thread.Searcher(subtree.Part)
		if lease == 0 {
			searcher.Improve(Slice / 4)
			t.offer(thread.Parts[subtree.Part].Best())
			continue
		}
		for held := true; held && ctx.Err() == nil; {
			searcher.Take(subtree)
			searcher.Run(Slice)
			subtree, held = t.update(lease, searcher.Report())
		}
		searcher.Drop()
	}
}

// take leases a subtree. If none is open it returns lease 0, and a part in which to look for teams meanwhile.
func (t *Threads) take(stream uint64) (lease uint64, subtree tree.Subtree, more bool) {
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

func (t *Threads) finished() bool {
	return t.book.Done() || t.gap > 0 && t.book.Summary().WithinGap(t.gap)
}

func (t *Threads) offer(team tree.Team) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.book.Offer(team)
}

func (t *Threads) update(lease uint64, report tree.Report) (tree.Subtree, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	// A searcher cannot leave its subtree, so an error says only that a better team ended the lease.
	_ = t.book.Update(lease, report, t.count-len(t.book.Leases))
	subtree, held := t.book.Leased(lease)
	return subtree, held && !t.finished()
}
