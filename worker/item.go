package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// workItem is a holder's work on one lease over all its turns, or one turn without a lease. In a pooled cluster the worker's
// other threads help with it, through its pool.
type workItem struct {
	grant protocol.Grant // the grant that began it
	next  protocol.Lease // the lease's next turn, which the holder is granted if the ledger takes its last report
	ctx   context.Context
	end   context.CancelFunc

	mu   sync.Mutex
	pool *tree.Pool
}

// enter returns the work item for a grant. The present item goes on only if the grant is its next turn, which shows that the
// ledger has taken its report. Otherwise that item ends, and a new one begins with the subtrees that the ledger has.
func (t *thread) enter(ctx context.Context, grant protocol.Grant) *workItem {
	if item := t.item; item != nil && grant.Lease.Fence != 0 && grant.Lease == item.next && grant.Pooled == item.grant.Pooled {
		item.with(func(p *tree.Pool) { p.Resume(grant.Subtree) })
		item.next = protocol.Lease{}
		return item
	}
	var subtrees []tree.Subtree
	if grant.Lease.Fence != 0 {
		subtrees = append(append(subtrees, grant.Subtree), grant.Lent...)
	}
	item, last := &workItem{grant: grant, pool: tree.NewPool(t.helpers(grant)+1, subtrees...)}, t.item
	if item.ctx, item.end = context.WithCancel(ctx); t.holder.Thread == 0 {
		t.first.Store(item)
	}
	if last != nil {
		last.end()
	}
	return item
}

// helpers returns how many other threads share the holder's work on a grant.
func (t *thread) helpers(grant protocol.Grant) int {
	if !grant.Pooled {
		return 0
	}
	return t.threadCount - 1
}

// with calls do with the item's pool locked.
func (item *workItem) with(do func(*tree.Pool)) {
	item.mu.Lock()
	defer item.mu.Unlock()
	do(item.pool)
}

// help makes the thread work on the first thread's work items, one after another, for as long as the cluster is pooled.
func (t *thread) help(ctx context.Context) {
	if t.item != nil {
		t.item.end()
		t.item = nil
	}
	if item := t.first.Load(); item != nil && !item.grant.Pooled { // the first thread has not had a pooled grant yet
		select {
		case <-item.ctx.Done():
		case <-time.After(time.Second):
		}
	}
	for item := t.first.Load(); item != nil && item.grant.Pooled && ctx.Err() == nil; item = t.first.Load() {
		if item.grant.Kind().Searches() && !slices.Contains(t.declines.current(), item.grant.Job) {
			t.attempt(ctx, item.grant, &protocol.Sync{Job: item.grant.Job}, func() error { return t.assist(item) })
		} else {
			t.leave(&t.jobState)
			t.leave(&t.previous)
		}
		<-item.ctx.Done()
	}
}

// assist searches the subtrees that a work item's pool gives the thread, until the item ends.
func (t *thread) assist(item *workItem) error {
	if err := t.prepareSearcher(item.grant, true); err != nil {
		return err
	}
	loop := t.loop(item, t.holder.Thread)
	loop.Begin(item.grant.Subtree.Part, nil)
	t.searcher.Lead(false, item.grant.Floor)
	defer item.with(func(p *tree.Pool) { p.Leave(t.holder.Thread) })
	loop.Exchange()
	t.work(loop, item.grant.Stage, func() bool { return item.ctx.Err() == nil })
	return nil
}
