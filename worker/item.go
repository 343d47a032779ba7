package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// shift is a holder's work on one lease, or one turn without a lease. In a pooled cluster the worker's other threads help with it.
type workItem struct {
	grant protocol.Grant // its first
	next  protocol.Lease // that goes on from the holder's last report
	ctx   context.Context
	end   context.CancelFunc

	mu   sync.Mutex
	pool *tree.Pool
}

// enter returns the shift for a grant. It is the last one only if the ledger has taken that one's report; any other begins
// with what the ledger has.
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

func (t *thread) helpers(grant protocol.Grant) int {
	if !grant.Pooled {
		return 0
	}
	return len(t.threads) - 1
}

func (item *workItem) with(do func(*tree.Pool)) {
	item.mu.Lock()
	defer item.mu.Unlock()
	do(item.pool)
}

// help shares in the first thread's shifts, for as long as the cluster is pooled.
func (t *thread) help(ctx context.Context) {
	if t.item != nil {
		t.item.end()
		t.item = nil
	}
	if item := t.first.Load(); item != nil && !item.grant.Pooled { // the first thread has not heard yet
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
